use std::collections::VecDeque;
use std::time::Duration;

use baudwerk::line::{Direction, Record};
use baudwerk::protocol::dissect;
use baudwerk::text::hex;
use leptos::prelude::*;

use crate::language::{self, words};
use crate::ui::time_of_day;

pub const CAPACITY: usize = 100_000;
/// How many records are matched against a new filter before the page gets a turn.
const FILTER_SLICE: u64 = 2000;

/// A record's place in all the traffic since the page was opened.
pub type Serial = u64;

#[derive(Clone, Default, PartialEq)]
pub struct Filter {
    pub text: String,
    pub only_problems: bool,
}

impl Filter {
    fn admits(&self, record: &Record) -> bool {
        (record.kind.is_problem() || !self.only_problems)
            && (self.text.is_empty()
                || columns(record)[1..].join(" ").to_lowercase().contains(&self.text))
    }
}

/// Time, direction, kind, bytes and meaning, as shown, filtered and copied.
pub fn columns(record: &Record) -> [String; 5] {
    let direction = match record.direction() {
        Some(Direction::Sent) => "TX",
        Some(Direction::Received) => "RX",
        None => "",
    };
    let meaning = dissect(record, language::current()).summary;
    [time_of_day(record.at), direction.into(), words(&record.kind), hex(&record.bytes), meaning]
}

#[derive(Default)]
struct Store {
    records: VecDeque<Record>,
    first: Serial,
    filter: Filter,
    shown: VecDeque<Serial>,
    /// The first record that has not been matched against the filter.
    filtered_to: Serial,
    /// While paused, the first record that is held back.
    paused_at: Option<Serial>,
    dropped: u64,
    slice_scheduled: bool,
}

impl Store {
    fn end(&self) -> Serial {
        self.first + self.records.len() as u64
    }

    fn get(&self, serial: Serial) -> Option<&Record> {
        self.records.get(serial.checked_sub(self.first)? as usize)
    }

    /// Returns whether more is left to do.
    fn filter_slice(&mut self) -> bool {
        let end = self.paused_at.unwrap_or(self.end());
        let start = self.filtered_to.max(self.first);
        self.filtered_to = end.min(start + FILTER_SLICE).max(start);
        for serial in start..self.filtered_to {
            if self.get(serial).is_some_and(|record| self.filter.admits(record)) {
                self.shown.push_back(serial);
            }
        }
        self.filtered_to < end
    }
}

/// The newest records, and which of them the dock shows.
#[derive(Clone, Copy)]
pub struct TrafficLog {
    store: RwSignal<Store>,
    /// Counts batches with sent bytes, for the TX lamp.
    pub sent: RwSignal<u64>,
    pub received: RwSignal<u64>,
}

impl TrafficLog {
    pub fn new() -> Self {
        Self { store: RwSignal::default(), sent: RwSignal::new(0), received: RwSignal::new(0) }
    }

    pub fn append(self, records: Vec<Record>) {
        for (direction, pulses) in
            [(Direction::Sent, self.sent), (Direction::Received, self.received)]
        {
            if records.iter().any(|record| record.direction() == Some(direction)) {
                *pulses.write() += 1;
            }
        }
        self.change(|store| {
            store.records.extend(records);
            let excess = store.records.len().saturating_sub(CAPACITY);
            store.records.drain(..excess);
            store.first += excess as u64;
            store.dropped += excess as u64;
            let gone = store.shown.partition_point(|serial| *serial < store.first);
            store.shown.drain(..gone);
        });
    }

    pub fn clear(self) {
        self.change(|store| {
            (store.first, store.dropped) = (store.end(), 0);
            store.records.clear();
            store.shown.clear();
        });
    }

    pub fn set_filter(self, filter: Filter) {
        self.change(|store| {
            (store.filter, store.filtered_to) = (filter, 0);
            store.shown.clear();
        });
    }

    /// Pausing holds the list still. Traffic is recorded all the same.
    pub fn set_paused(self, paused: bool) {
        self.change(|store| store.paused_at = paused.then(|| store.end()));
    }

    /// While paused, how many records have come since.
    pub fn held_back(self) -> Option<u64> {
        self.store.with(|store| Some(store.end() - store.paused_at?))
    }

    pub fn shown_count(self) -> usize {
        self.store.read().shown.len()
    }

    pub fn total(self) -> usize {
        self.store.read().records.len()
    }

    pub fn dropped(self) -> u64 {
        self.store.read().dropped
    }

    pub fn serials(self, rows: std::ops::Range<usize>) -> Vec<Serial> {
        self.store.with(|store| rows.filter_map(|row| store.shown.get(row).copied()).collect())
    }

    pub fn row_of(self, serial: Serial) -> Option<usize> {
        self.store.read_untracked().shown.binary_search(&serial).ok()
    }

    pub fn record(self, serial: Serial) -> Option<Record> {
        self.store.read_untracked().get(serial).cloned()
    }

    /// The shown records as tab-separated lines. Each meaning starts with our own words, never
    /// with a device's text, so no cell can pass for a formula.
    pub fn as_text(self) -> String {
        let store = self.store.read_untracked();
        let records = store.shown.iter().filter_map(|serial| store.get(*serial));
        records.map(|record| columns(record).join("\t") + "\n").collect()
    }

    fn change(self, change: impl FnOnce(&mut Store)) {
        let mut store = self.store.write();
        change(&mut store);
        if store.filter_slice() && !std::mem::replace(&mut store.slice_scheduled, true) {
            set_timeout(move || self.continue_filtering(), Duration::ZERO);
        }
    }

    fn continue_filtering(self) {
        self.change(|store| store.slice_scheduled = false);
    }
}
