//! Puts the line's quality into the project: that of our own requests, and what the monitor has heard.

use std::time::Duration;

use baudwerk::line::Record;
use baudwerk::project::{LineQuality, QualityCounter, Stamp};

use super::ProjectState;
use crate::monitor::MonitorState;
use crate::prelude::*;

/// Counts change with every telegram, and each change saves the whole project.
const KEEP_EVERY: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct Quality {
    counter: Option<QualityCounter>,
    monitor: Option<MonitorState>,
    /// What was last put into the project. Once deleted there, it does not come back unchanged.
    kept: [Option<LineQuality>; 2],
    /// The capture that belongs to a project which has been left.
    foreign: Option<Stamp>,
}

/// Call once the monitor's state exists.
pub fn watch(state: ProjectState) {
    state.quality.write_value().monitor = Some(expect_context());
    state.connection.on_counted_traffic(move |records| count(state, records));
    state.before_leaving(move || {
        finish(state);
        let mut quality = state.quality.write_value();
        quality.foreign = quality.kept[1].as_ref().map(|heard| heard.stamp);
    });
    set_interval(move || state.keep_line_quality(), KEEP_EVERY);
    effect(move || {
        state.connection.applied.track();
        state.connection.phase.track();
        untrack(|| finish(state));
    });
}

fn count(state: ProjectState, records: &[Record]) {
    let (Some(setup), Some(first)) = (state.connection.applied.get(), records.first()) else {
        return;
    };
    let stamp = Stamp::new(first.at, state.stamp().demo);
    let mut quality = state.quality.write_value();
    let counter = quality.counter.get_or_insert_with(|| QualityCounter::new(setup, stamp));
    records.iter().for_each(|record| counter.count(record));
}

/// Ends the present count, since what follows belongs to other settings or another project.
fn finish(state: ProjectState) {
    state.keep_line_quality();
    state.quality.write_value().counter = None;
}

impl ProjectState {
    /// Puts the counts into the project as they stand.
    pub fn keep_line_quality(self) {
        let mut quality = self.quality.write_value();
        let own = quality.counter.as_ref().map(|counter| counter.quality().clone());
        let heard = quality.monitor.and_then(|monitor| untrack(|| monitor.line_quality()));
        let heard = heard.filter(|heard| Some(heard.stamp) != quality.foreign);
        for (kept, now) in quality.kept.iter_mut().zip([own, heard]) {
            if let Some(now) = now.filter(|now| !now.is_empty() && Some(now) != kept.as_ref()) {
                self.edit(&|project| project.keep_line_quality(now.clone()));
                *kept = Some(now);
            }
        }
    }
}
