//! The telegrams that the terminal has seen, and which of them the search admits.

use std::collections::VecDeque;
use std::time::Duration;

use baudwerk::line::Direction;
use baudwerk::terminal::{Condition, Encoding, Telegram};
use baudwerk::text::{hex, parse_hex};

use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, milliseconds, time_of_day};

const MAX_TELEGRAMS: usize = 10_000;
const MAX_BYTES: usize = 2 << 20;

/// A telegram's place among all since the page was opened.
pub type Serial = u64;

#[derive(Clone)]
pub struct Entry {
    pub telegram: Telegram,
    /// The silence since the telegram before, whichever way that went.
    gap: Option<Duration>,
    admitted: bool,
}

impl Entry {
    /// Time, gap, direction and any flaw.
    pub fn heading(&self) -> [String; 4] {
        let Telegram { at, direction, condition, .. } = self.telegram;
        [
            time_of_day(at),
            self.gap.map(|gap| format!("+{}", milliseconds(gap))).unwrap_or_default(),
            if direction == Direction::Sent { "TX" } else { "RX" }.into(),
            if condition == Condition::Complete { String::new() } else { words(&condition) },
        ]
    }
}

#[derive(Default)]
struct Filter {
    text: String,
    bytes: Option<Vec<u8>>,
    encoding: Encoding,
    with_ours: bool,
}

impl Filter {
    fn admits(&self, Telegram { direction, data, .. }: &Telegram) -> bool {
        let holds = |bytes: &Vec<u8>| data.windows(bytes.len()).any(|part| part == bytes);
        (self.with_ours || *direction == Direction::Received)
            && (self.text.is_empty()
                || self.bytes.as_ref().is_some_and(holds)
                || self.encoding.show(data).to_lowercase().contains(&self.text))
    }
}

#[derive(Default)]
struct Store {
    entries: VecDeque<Entry>,
    first: Serial,
    bytes: usize,
    dropped: u64,
    filter: Filter,
}

#[derive(Clone, Copy)]
pub struct Log {
    pub search: Field<String>,
    pub with_ours: RwSignal<bool>,
    store: RwSignal<Store>,
}

impl Log {
    pub fn new(encoding: Field<Encoding>) -> Self {
        let search = Field::new("", |text| Ok(text.trim().to_lowercase()));
        let log = Self { search, with_ours: RwSignal::new(false), store: RwSignal::default() };
        effect(move || {
            let text = search.get().unwrap_or_default();
            let (bytes, encoding) = (parse_hex(&text).ok(), encoding.get().unwrap_or_default());
            let filter = Filter { text, bytes, encoding, with_ours: log.with_ours.get() };
            log.store.update(|store| {
                store
                    .entries
                    .iter_mut()
                    .for_each(|entry| entry.admitted = filter.admits(&entry.telegram));
                store.filter = filter;
            });
        });
        log
    }

    pub fn append(self, telegram: Telegram) {
        let store = &mut *self.store.write();
        let gap = store
            .entries
            .back()
            .map(|last| telegram.at - (last.telegram.at + last.telegram.duration));
        store.bytes += telegram.data.len();
        store.entries.push_back(Entry { admitted: store.filter.admits(&telegram), gap, telegram });
        while (store.entries.len() > MAX_TELEGRAMS || store.bytes > MAX_BYTES)
            && let Some(oldest) = store.entries.pop_front()
        {
            store.bytes -= oldest.telegram.data.len();
            store.first += 1;
            store.dropped += 1;
        }
    }

    pub fn clear(self) {
        let store = &mut *self.store.write();
        store.first += std::mem::take(&mut store.entries).len() as u64;
        (store.bytes, store.dropped) = (0, 0);
    }

    pub fn dropped(self) -> u64 {
        self.store.read().dropped
    }

    /// The last `count` admitted telegrams up to `newest`, oldest first.
    pub fn serials(self, newest: Option<Serial>, count: usize) -> Vec<Serial> {
        let store = self.store.read();
        let admitted = store.entries.iter().enumerate().filter(|(_, entry)| entry.admitted);
        let serials = admitted.map(|(place, _)| store.first + place as u64).rev();
        let mut last: Vec<Serial> = serials
            .filter(|serial| newest.is_none_or(|newest| *serial <= newest))
            .take(count)
            .collect();
        last.reverse();
        last
    }

    pub fn entry(self, serial: Serial) -> Option<Entry> {
        let store = self.store.read_untracked();
        store.entries.get(serial.checked_sub(store.first)? as usize).cloned()
    }

    /// The admitted telegrams as tab-separated lines. The text is set between bars, so that a
    /// spreadsheet cannot take a device's text for a formula.
    pub fn as_text(self) -> String {
        let store = self.store.read_untracked();
        let line = |entry: &Entry| {
            let (heading, data) =
                (entry.heading().join("\t").replace('+', ""), &entry.telegram.data);
            format!("{heading}\t{}\t|{}|\n", hex(data), store.filter.encoding.show(data))
        };
        store.entries.iter().filter(|entry| entry.admitted).map(line).collect()
    }

    /// The data of the admitted telegrams, one behind the other.
    pub fn as_bytes(self) -> Vec<u8> {
        let store = self.store.read_untracked();
        store
            .entries
            .iter()
            .filter(|entry| entry.admitted)
            .flat_map(|entry| &entry.telegram.data)
            .copied()
            .collect()
    }
}
