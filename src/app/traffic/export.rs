//! A log as a file or as text, made a slice at a time.

use baudwerk::line::Instant;
use baudwerk::project::capture::{CaptureFormat, Exporter, LocalClock};
use js_sys::{Array, Date};
use leptos::task::spawn_local;

use super::log::{STRIDE, TrafficLog, columns};
use crate::language;
use crate::prelude::*;
use crate::ui::{Clock, blob_of, for_a_slice, next_turn, save_parts};

/// The clipboard is no place for more rows than this.
pub(super) const MOST_COPIED: usize = 100_000;

/// Today's date, and the time zone as it is at `at`.
pub fn local_clock(at: Instant) -> LocalClock {
    let minutes_west = Date::new(&((at.as_micros() / 1000) as f64).into()).get_timezone_offset();
    LocalClock::new(Clock::exact(), -minutes_west as i32)
}

impl TrafficLog {
    /// Saves all that it holds now, whatever the filter. Recording goes on meanwhile.
    pub fn export(self, format: CaptureFormat) {
        if self.exporting.get_untracked().is_some() {
            return;
        }
        let (generation, held) =
            (self.generation.get_untracked(), self.peek(|it| it.store().held()));
        let clock =
            local_clock(self.record(held.start).map_or_else(Clock::exact, |first| first.at));
        let mut exporter =
            self.peek(|capture| Exporter::new(capture, format, language::current(), clock));
        self.exporting.set(Some(0));
        spawn_local(async move {
            let (parts, total) = (Array::new(), exporter.left().max(1));
            while self.generation.get_untracked() == generation
                && self.exporting.get_untracked().is_some()
            {
                let has_more = self.peek(|capture| {
                    for_a_slice(&mut || (0..STRIDE).all(|_| exporter.step(capture)))
                });
                parts.push(&blob_of(&exporter.take()));
                if !has_more {
                    save_parts(&file_name(format), &parts);
                    self.saved_to.set(held.end);
                    break;
                }
                self.exporting.set(Some(100 - 100 * exporter.left() / total));
                next_turn().await;
            }
            self.exporting.set(None);
        });
    }

    /// The newest shown rows as tab-separated lines.
    pub(super) async fn as_text(self) -> String {
        let count = untrack(|| self.shown_count());
        let mut serials =
            untrack(|| self.serials(count.saturating_sub(MOST_COPIED)..count)).into_iter();
        let mut text = String::new();
        while for_a_slice(&mut || {
            let records = serials.by_ref().take(STRIDE).filter_map(|serial| self.record(serial));
            text.extend(records.map(|record| columns(&record).join("\t") + "\n"));
            serials.len() > 0
        }) {
            next_turn().await;
        }
        text
    }
}

fn file_name(format: CaptureFormat) -> String {
    let now = Date::new_0();
    let (year, month, day) = (now.get_full_year(), now.get_month() + 1, now.get_date());
    let (hour, minute, extension) = (now.get_hours(), now.get_minutes(), format.extension());
    format!("capture-{year}-{month:02}-{day:02}-{hour:02}{minute:02}.{extension}")
}
