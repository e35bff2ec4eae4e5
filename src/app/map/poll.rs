//! Reading and writing the chosen map's points.

use std::rc::Rc;
use std::time::Duration;

use baudwerk::job::{Job, PollJob, Report};
use baudwerk::project::map::{Access, Point, PointState, Reading, WriteError};
use baudwerk::protocol::modbus::{Exchange, Outcome, Timing};

use super::MapState;
use crate::prelude::*;
use crate::ui::focus_mistake;

pub type Listener = Rc<dyn Fn(&[Reading])>;

/// A write that has ended.
#[derive(Clone)]
pub struct Written {
    /// The point's name and the value.
    pub what: String,
    pub exchange: Exchange,
}

impl MapState {
    /// Has `listener` called, for as long as the app lives, with what each telegram says of the
    /// chosen map's numeric points. Points with the same identity each give their reading.
    pub fn on_readings(self, listener: impl Fn(&[Reading]) + 'static) {
        self.listeners.write_value().push(Rc::new(listener));
    }

    pub fn is_polling(self) -> bool {
        self.reader.is_running() && self.repeats.get()
    }

    pub fn poll_interval(self) -> Duration {
        Duration::from_millis(self.interval.get().unwrap_or(0).into())
    }

    /// Polls the chosen map. What stands in the way is shown above the tabs.
    pub fn start_poll(self) {
        self.read(true);
    }

    pub fn stop_poll(self) {
        self.reader.stop();
    }

    pub(super) fn read(self, repeat: bool) {
        if !untrack(|| self.require_points()) {
            return;
        }
        let job = untrack(|| {
            let mut job = self.with_points(|points| self.job_for(&mut points.iter()))?;
            let interval = Duration::from_millis(self.interval.get()?.into());
            job.interval = repeat.then_some(interval);
            Some(job)
        });
        match job {
            Some(job) => self.start_reading(job),
            None => focus_mistake(),
        }
    }

    /// Returns whether the chosen map has any points, and says so if not.
    pub(super) fn require_points(self) -> bool {
        let is_empty = self.with_points(<[Point]>::is_empty);
        self.problem.set(is_empty.then(|| {
            tr!(
                "There are no points yet. Import a register map or add a point.",
                "Es gibt noch keine Datenpunkte. Eine Registerliste importieren oder einen Datenpunkt anlegen.",
            )
        }));
        !is_empty
    }

    /// Whether the value may no longer be the device's.
    pub(super) fn is_stale(self, state: &PointState) -> bool {
        const GRACE: Duration = Duration::from_secs(10);
        let interval = self.interval.get().filter(|_| self.is_polling()).unwrap_or(0);
        state.stale || self.clock.now() - state.at > GRACE + Duration::from_millis(interval.into())
    }

    /// Returns whether the write went to the engine with writes allowed.
    pub(super) fn write(self, point: &Point, text: &str) -> Result<bool, WriteError> {
        let Some((functions, timing)) = self.functions.get().zip(self.timing()) else {
            focus_mistake();
            return Ok(false);
        };
        let job = point.write_job(text, functions, timing)?;
        let value = super::row::reading(point, &point.encode(text)?).unwrap_or_default();
        let what = format!("{} = {value}", point.name);
        let point = point.clone();
        let started = self.writer.start(job, move |report| {
            if let Report::Exchange(exchange) = report {
                self.after_write(&point, &exchange);
                self.written.set(Some(Written { what: what.clone(), exchange }));
            }
        });
        self.written.set(None);
        Ok(started && self.connection.writes_allowed.get())
    }

    fn timing(self) -> Option<Timing> {
        Some(Timing::new(Duration::from_millis(self.timeout.get()?.into()), self.retries.get()?))
    }

    fn job_for(self, points: &mut dyn Iterator<Item = &Point>) -> Option<PollJob> {
        let read = points.filter(|point| point.access != Access::Write);
        let values: Vec<_> = read.filter_map(|point| Some((point.unit, point.span()?))).collect();
        let mut job = PollJob::new(&values, self.timing()?);
        job.max_gap = self.gap.get()?;
        Some(job)
    }

    fn start_reading(self, job: PollJob) {
        let repeats = job.interval.is_some();
        self.reader.discard();
        if !self.reader.start(Job::Poll(job), move |report| self.on_read(&report)) {
            return;
        }
        self.repeats.set(repeats);
        self.silent_units.write().clear();
        if repeats {
            self.reader.show_as(|| tr!("Polling the map", "Registerliste zyklisch"));
            self.reader.resume_with(move || self.start_poll());
        }
    }

    fn on_read(self, report: &Report) {
        let (Report::Exchange(exchange) | Report::UnitSilent(exchange)) = report else { return };
        let has_spoken = matches!(exchange.outcome, Outcome::Answered(_) | Outcome::Refused(_));
        let is_silent = matches!(report, Report::UnitSilent(_));
        let is_same = |other: &Exchange| other.query.unit == exchange.query.unit;
        let known = self.silent_units.read_untracked().iter().position(is_same);
        match known {
            None if is_silent => self.silent_units.write().push(exchange.clone()),
            Some(index) if has_spoken && !is_silent => {
                drop(self.silent_units.write().remove(index))
            }
            _ => {}
        }
        let readings = self.with_points(|points| self.image.write_value().absorb(points, report));
        self.values_changed.notify_soon();
        if !readings.is_empty() {
            self.listeners.get_value().iter().for_each(|listener| listener(&readings));
        }
    }

    /// Values that a write may have changed are stale until they have been read back.
    fn after_write(self, point: &Point, exchange: &Exchange) {
        let is_done = exchange.succeeded() && !exchange.query.only_reads();
        let Some(span) = point.span().filter(|_| is_done || exchange.is_outcome_unknown()) else {
            return;
        };
        let job = self.with_points(|points| {
            let touched = self.image.write_value().mark_stale(points, point.unit, span);
            self.job_for(&mut touched.into_iter())
        });
        self.values_changed.notify_soon();
        if let Some(job) = job.filter(|_| is_done) {
            self.read_back.start(Job::Poll(job), move |report| self.on_read(&report));
        }
    }
}
