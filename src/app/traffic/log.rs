use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use baudwerk::line::{Direction, Instant, Record};
use baudwerk::monitor::{Capture, Serial, Store};
use baudwerk::project::capture::describe;
use leptos::task::spawn_local;

use crate::language;
use crate::prelude::*;
use crate::ui::{for_a_slice, next_turn, time_of_day};

/// How many telegrams of our own traffic are kept.
const OWN_CAPACITY: usize = 100_000;
/// On a busy line every row is new at each drawing, and nobody reads faster than this.
const REDRAW_PAUSE: Duration = Duration::from_millis(200);
/// How many records are handled between two looks at the clock.
pub(super) const STRIDE: usize = 32;

#[derive(Clone, Default, PartialEq)]
pub struct Filter {
    pub text: String,
    pub only_problems: bool,
    pub only_marked: bool,
}

impl Filter {
    fn admits(&self, store: &Store, serial: Serial) -> bool {
        let has_text = |record: Record| {
            describe(&record, language::current()).join(" ").to_lowercase().contains(&self.text)
        };
        (!self.only_problems || store.kind(serial).is_some_and(|kind| kind.is_problem()))
            && (!self.only_marked || store.is_marked(serial))
            && (self.text.is_empty() || store.record(serial).is_some_and(has_text))
    }
}

/// Time, direction, kind, bytes and meaning, as shown and copied.
pub fn columns(record: &Record) -> [String; 5] {
    let [direction, kind, bytes, meaning] = describe(record, language::current());
    let time = if record.at == Instant::default() { String::new() } else { time_of_day(record.at) };
    [time, direction, kind, bytes, meaning]
}

/// A capture, and which of its records the dock shows.
pub(super) struct Rows {
    pub capture: Capture,
    filter: Filter,
    pub shown: VecDeque<Serial>,
    /// How many rows have left `shown` at its old end.
    pub dropped_rows: u64,
    /// The first record that has not been matched against the filter.
    filtered_to: Serial,
    /// While paused, the first record that is held back.
    pub paused_at: Option<Serial>,
    is_filtering: bool,
}

impl Rows {
    fn of(capture: Capture) -> Self {
        let (filter, shown) = Default::default();
        Self {
            capture,
            filter,
            shown,
            dropped_rows: 0,
            filtered_to: 0,
            paused_at: None,
            is_filtering: false,
        }
    }

    /// How far the filter has come, in percent, while it has much to do.
    pub fn filter_progress(&self) -> Option<u64> {
        let held = self.capture.store().held();
        let done = self.filtered_to.saturating_sub(held.start);
        self.is_filtering.then(|| 100 * done / (held.end - held.start).max(1))
    }

    fn filter_slice(&mut self) {
        let store = self.capture.store();
        let mut left =
            self.filtered_to.max(store.held().start)..self.paused_at.unwrap_or(store.held().end);
        self.is_filtering = for_a_slice(&mut || {
            self.shown.extend(
                left.by_ref().take(STRIDE).filter(|serial| self.filter.admits(store, *serial)),
            );
            !left.is_empty()
        });
        self.filtered_to = left.start;
    }
}

/// Records for the dock: our own traffic, or a capture.
#[derive(Clone, Copy, PartialEq)]
pub struct TrafficLog {
    pub(super) rows: RwSignal<Rows>,
    /// Counts the captures that it has held. Serials and running work belong to one of them.
    pub generation: RwSignal<u32>,
    /// How far an export has come, in percent.
    pub exporting: RwSignal<Option<u64>>,
    /// Where the last finished export ended.
    pub(super) saved_to: RwSignal<Serial>,
    /// Counts batches with sent bytes, for the TX lamp.
    pub sent: RwSignal<u64>,
    pub received: RwSignal<u64>,
    /// During the pause after a drawing, whether records have changed since.
    is_outdated: StoredValue<Option<bool>>,
}

impl TrafficLog {
    pub fn new() -> Self {
        Self {
            rows: RwSignal::new(Rows::of(Capture::log(OWN_CAPACITY))),
            generation: RwSignal::new(0),
            exporting: RwSignal::new(None),
            saved_to: RwSignal::new(0),
            sent: RwSignal::new(0),
            received: RwSignal::new(0),
            is_outdated: StoredValue::new(None),
        }
    }

    pub fn append(self, records: Vec<Record>) {
        self.blink_for(&records);
        self.edit(&mut |capture| records.iter().for_each(|record| _ = capture.push(record, None)));
    }

    pub fn blink_for(self, records: &[Record]) {
        for (direction, pulses) in
            [(Direction::Sent, self.sent), (Direction::Received, self.received)]
        {
            if records.iter().any(|record| record.direction() == Some(direction)) {
                *pulses.write() += 1;
            }
        }
    }

    /// Looks at the capture, without following its changes.
    pub fn peek<T>(self, look: impl FnOnce(&Capture) -> T) -> T {
        look(&self.rows.read_untracked().capture)
    }

    pub fn edit(self, edit: &mut dyn FnMut(&mut Capture)) {
        self.apply(&mut |rows| edit(&mut rows.capture));
        self.redraw_soon();
    }

    pub fn replace(self, capture: Capture) {
        let mut rows = self.rows.write();
        let (filter, is_filtering) = (rows.filter.clone(), rows.is_filtering);
        let paused_at = rows.paused_at.map(|_| capture.store().held().end);
        *rows = Rows { filter, is_filtering, paused_at, ..Rows::of(capture) };
        drop(rows);
        *self.generation.write() += 1;
        self.saved_to.set(0);
        self.change(&mut |_| {});
    }

    /// Whether it holds records that no export has.
    pub fn has_unsaved(self) -> bool {
        self.peek(|capture| capture.store().held().end) > self.saved_to.get()
    }

    pub(super) fn clear(self) {
        self.replace(Capture::log(OWN_CAPACITY));
    }

    /// Returns whether it differs from the filter before.
    pub(super) fn set_filter(self, filter: &Filter) -> bool {
        let is_new = self.rows.read_untracked().filter != *filter;
        if is_new {
            self.change(&mut |rows| {
                (rows.filter, rows.filtered_to) = (filter.clone(), 0);
                rows.shown.clear();
            });
        }
        is_new
    }

    /// Pausing holds the list still. Traffic is recorded all the same.
    pub(super) fn set_paused(self, paused: bool) {
        self.change(&mut |rows| rows.paused_at = paused.then(|| rows.capture.store().held().end));
    }

    pub(super) fn shown_count(self) -> usize {
        self.rows.read().shown.len()
    }

    pub(super) fn serials(self, places: Range<usize>) -> Vec<Serial> {
        let rows = self.rows.read();
        places.filter_map(|place| rows.shown.get(place).copied()).collect()
    }

    pub(super) fn row_of(self, serial: Serial) -> Option<usize> {
        self.rows.read().shown.binary_search(&serial).ok()
    }

    pub(super) fn is_marked(self, serial: Serial) -> bool {
        self.rows.read().capture.store().is_marked(serial)
    }

    pub fn record(self, serial: Serial) -> Option<Record> {
        self.peek(|capture| capture.store().record(serial))
    }

    fn change(self, change: &mut dyn FnMut(&mut Rows)) {
        self.apply(change);
        self.rows.notify();
    }

    /// At once after a pause, and otherwise when the last drawing has had its time.
    fn redraw_soon(self) {
        if self.is_outdated.write_value().replace(true).is_none() {
            self.redraw();
        }
    }

    fn redraw(self) {
        let is_outdated = self.is_outdated.get_value() == Some(true);
        self.is_outdated.set_value(is_outdated.then_some(false));
        if is_outdated {
            self.rows.notify();
            set_timeout(move || self.redraw(), REDRAW_PAUSE);
        }
    }

    fn apply(self, change: &mut dyn FnMut(&mut Rows)) {
        let mut rows = self.rows.write_untracked();
        change(&mut rows);
        let oldest = rows.capture.store().held().start;
        while rows.shown.front().is_some_and(|serial| *serial < oldest) {
            rows.shown.pop_front();
            rows.dropped_rows += 1;
        }
        // Many changes can come in one task, so work that takes several slices is left to its own.
        if !rows.is_filtering {
            rows.filter_slice();
            if rows.is_filtering {
                spawn_local(self.go_on_filtering());
            }
        }
    }

    async fn go_on_filtering(self) {
        while self.rows.read_untracked().is_filtering {
            next_turn().await;
            self.rows.write().filter_slice();
        }
    }
}
