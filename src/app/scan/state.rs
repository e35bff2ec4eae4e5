use std::time::Duration;

use baudwerk::job::{Find, Job, Report, ScanJob, ScanReport, ScanSettings};
use baudwerk::line::{Baud, CharacterFrame};
use baudwerk::project::{ScanCheck, Stamp};
use baudwerk::protocol::modbus::{Mode, Setup, Unit};
use baudwerk::text::parse_number;

use super::ranges::RangeState;
use crate::connection::{LineForm, Runner};
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::project::ProjectState;
use crate::ui::{Field, focus_mistake};

#[derive(Clone, Copy)]
pub struct ScanState {
    /// What the last scan found, for the views that build on it.
    pub finds: RwSignal<Vec<Find>>,
    pub job: RwSignal<Option<ScanJob>>,
    pub(super) from: Field<u8>,
    pub(super) to: Field<u8>,
    pub(super) bauds: Field<Vec<Baud>>,
    pub(super) frames: Field<Vec<CharacterFrame>>,
    pub(super) modes: Field<Vec<Mode>>,
    pub(super) thorough: Field<bool>,
    pub(super) runner: Runner,
    pub(super) total_time: RwSignal<Duration>,
    pub(super) asking: RwSignal<Option<(Setup, Unit)>>,
    pub(super) part: RwSignal<usize>,
    pub(super) ranges: RangeState,
    line: LineForm,
    project: ProjectState,
    /// Names the scan in the project.
    stamp: StoredValue<Stamp>,
}

impl ScanState {
    pub fn new() -> Self {
        let state = Self {
            finds: RwSignal::default(),
            job: RwSignal::new(None),
            from: Field::new("1", |text| parse_number(text, 1..=255)),
            to: Field::new("247", |text| parse_number(text, 1..=255)),
            bauds: Field::new("", ScanSettings::parse_bauds),
            frames: Field::new("", ScanSettings::parse_frames),
            modes: Field::new("", ScanSettings::parse_modes),
            thorough: Field::new("off", |key| Ok(key == "on")),
            runner: Runner::new(),
            total_time: RwSignal::default(),
            asking: RwSignal::new(None),
            part: RwSignal::new(0),
            ranges: RangeState::new(),
            line: expect_context(),
            project: expect_context(),
            stamp: StoredValue::default(),
        };
        let router = expect_context::<Router>();
        router.bind(
            Some(Page::Scan),
            &[
                ("from", state.from.text),
                ("to", state.to.text),
                ("bauds", state.bauds.text),
                ("frames", state.frames.text),
                ("modes", state.modes.text),
            ],
        );
        // A link describes a scan for devices, so that is the form to show.
        effect(move || {
            router.followed.track();
            state.part.set(0);
        });
        effect(move || {
            if !state.runner.is_running() {
                untrack(|| state.keep_result());
            }
        });
        state.project.before_leaving(move || {
            if state.runner.is_running() {
                state.keep_result();
            }
            state.runner.discard();
            state.job.set(None);
            state.finds.set(Vec::new());
        });
        state
    }

    fn keep_result(self) {
        let result = self.job.read().as_ref().map(|job| ScanCheck::of(job, self.stamp.get_value()));
        if let Some(result) = result.filter(|result| !result.is_empty()) {
            self.project.edit(&|project| project.keep_scan(result.clone()));
        }
    }

    /// The scan that the form describes.
    pub(super) fn planned_job(self) -> Option<ScanJob> {
        let mut settings = ScanSettings::default();
        (settings.bauds, settings.frames, settings.modes) =
            (self.bauds.get()?, self.frames.get()?, self.modes.get()?);
        let units = Some(self.from.get()?..=self.to.get()?).filter(|units| !units.is_empty())?;
        Some(ScanJob::new(units, &settings.setups(self.line.setup()?), self.thorough.get()?))
    }

    pub(super) fn start(self) {
        let Some(job) = self.planned_job().filter(|job| !job.is_complete()) else {
            return focus_mistake();
        };
        if self.runner.is_running() {
            self.keep_result();
        }
        if self.run(job.clone()) {
            self.stamp.set_value(self.project.stamp());
            self.total_time.set(job.time_left());
            self.finds.set(Vec::new());
            self.job.set(Some(job));
        }
    }

    pub(super) fn resume(self) {
        // Half a scan of the demo bus and half of a real one would be a result of neither.
        match self.job.get_untracked() {
            Some(job) if self.project.stamp().demo == self.stamp.get_value().demo => {
                _ = self.run(job)
            }
            _ => self.start(),
        }
    }

    fn run(self, job: ScanJob) -> bool {
        self.runner.discard();
        self.asking.set(None);
        let started = self.runner.start(Job::Scan(job), move |report| self.on_report(report));
        self.runner.show_as(|| tr!("Scanning", "Suche läuft"));
        started
    }

    fn on_report(self, report: Report) {
        let Report::Scan(report) = report else { return };
        self.job.write().iter_mut().for_each(|job| job.absorb(&report));
        match report {
            ScanReport::Asking(setup, unit) => self.asking.set(Some((setup, unit))),
            ScanReport::Found(_) => {
                let mut finds: Vec<Find> = Vec::new();
                for find in self.job.read().iter().flat_map(ScanJob::finds) {
                    finds.insert(
                        finds.partition_point(|other| other.unit <= find.unit),
                        find.clone(),
                    );
                }
                self.finds.set(finds);
                self.keep_result();
            }
            _ => {}
        }
    }
}
