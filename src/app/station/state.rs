use std::collections::BTreeSet;
use std::rc::Rc;

use baudwerk::device::station::{Channel, Head, Identity, Place, Snapshot, Station, StationNotes};
use baudwerk::job::{
    Input, Job, Report, StationFault, StationInput, StationJob, StationReport, StationTask,
    can_keep_alive,
};
use baudwerk::project::StationRecord;
use baudwerk::protocol::modbus::Unit;
use baudwerk::text::parse_number;

use super::blink::BlinkForm;
use super::registers::RegisterState;
use crate::connection::{Connection, LineForm, Runner};
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::project::ProjectState;
use crate::ui::{Field, Questions, focus_mistake};

/// How the last task ended. Success is worded late, so that it follows a change of language.
pub type Notice = Result<fn() -> String, StationFault>;

#[derive(Clone, Copy)]
pub struct StationState {
    pub(super) unit: Field<Unit>,
    /// The list and notes of the unit in the form.
    pub plan: RwSignal<Station>,
    pub(super) notes: RwSignal<StationNotes>,
    identified: RwSignal<Option<(Unit, Identity)>>,
    identity: Memo<Option<Identity>>,
    /// Those of the identified station: the list's if it matches, else what the lengths tell.
    pub(super) channels: Memo<Vec<Channel>>,
    pub(super) snapshot: RwSignal<Snapshot>,
    /// The image against which the I/O check looks for changes, and the inputs that have changed.
    pub(super) baseline: StoredValue<Option<Snapshot>>,
    pub(super) moved: RwSignal<BTreeSet<String>>,
    pub(super) watch_fault: RwSignal<Option<StationFault>>,
    pub(super) notice: RwSignal<Option<Notice>>,
    pub(super) counters: RwSignal<Vec<(u16, Option<u16>)>>,
    pub(super) table: RwSignal<Option<(u8, Vec<u16>)>>,
    pub part: RwSignal<usize>,
    pub(super) selected_module: RwSignal<Option<usize>>,
    pub(super) registers: RegisterState,
    pub(super) blink: BlinkForm,
    pub(super) watcher: Runner,
    pub keeper: Runner,
    /// Runs one task at a time, since two would mix up their handshakes.
    pub(super) worker: Runner,
    pub tunnel: Runner,
    pub(super) connection: Connection,
    pub(super) questions: Questions,
    pub(super) project: ProjectState,
    line: LineForm,
}

impl StationState {
    pub fn new() -> Self {
        let unit = Field::new("11", |text| parse_number(text, 1..=255).map(Unit));
        let (plan, identified) =
            (RwSignal::<Station>::default(), RwSignal::<Option<(Unit, Identity)>>::new(None));
        let identity = Memo::new(move || {
            let (own, identity) = identified.get()?;
            (Some(own) == unit.get()).then_some(identity)
        });
        let channels = Memo::new(move || match identity.get() {
            Some(identity) if is_match(&plan.read(), &identity) => plan.read().channels(),
            Some(identity) => Channel::from_lengths(identity.lengths),
            None => Vec::new(),
        });
        let state = Self {
            unit,
            plan,
            notes: RwSignal::default(),
            identified,
            identity,
            channels,
            snapshot: RwSignal::default(),
            baseline: StoredValue::new(None),
            moved: RwSignal::default(),
            watch_fault: RwSignal::new(None),
            notice: RwSignal::new(None),
            counters: RwSignal::default(),
            table: RwSignal::new(None),
            part: RwSignal::new(0),
            selected_module: RwSignal::new(None),
            registers: RegisterState::new(),
            blink: BlinkForm::new(),
            watcher: Runner::new(),
            keeper: Runner::new(),
            worker: Runner::new(),
            tunnel: Runner::new(),
            connection: expect_context(),
            questions: expect_context(),
            project: expect_context(),
            line: expect_context(),
        };
        expect_context::<Router>().bind(Some(Page::Station), &[("unit", state.unit.text)]);
        state.registers.forget_on_change(state);
        effect(move || {
            state.part.track();
            state.notice.update(|notice| _ = notice.take_if(|notice| notice.is_ok()));
        });
        let unit = Memo::new(move || state.unit.get());
        effect(move || {
            if let Some(unit) = unit.get() {
                untrack(|| state.load(unit));
            }
        });
        state
            .project
            .on_replaced(move || state.unit.get().into_iter().for_each(|unit| state.load(unit)));
        state.project.before_leaving(move || state.identified.set(None));
        // An identity is only good for the connection that it was read over.
        effect(move || {
            if state.connection.is_open() && !untrack(|| state.watcher.is_running()) {
                state.identified.set(None);
            }
        });
        state
    }

    /// The identity of the unit in the form, if that is the one that was identified.
    pub(super) fn identity(self) -> Option<Identity> {
        self.identity.get()
    }

    /// Whether the list gives the lengths that the device reports.
    pub fn plan_matches(self) -> bool {
        self.identity().is_some_and(|identity| is_match(&self.plan.read(), &identity))
    }

    pub(super) fn is_live(self) -> bool {
        self.watcher.is_running() && self.watch_fault.read().is_none()
    }

    pub fn hindrance(self) -> Signal<Option<String>> {
        let all = [self.watcher, self.keeper, self.worker, self.tunnel].map(Runner::hindrance);
        Signal::derive(move || all.iter().find_map(|hindrance| hindrance.get()))
    }

    pub(super) fn edit_plan(self, edit: impl FnOnce(&mut Station)) {
        self.plan.update(edit);
        self.tunnel.stop();
        self.save();
    }

    pub(super) fn edit_notes(self, edit: impl FnOnce(&mut StationNotes)) {
        self.notes.update(edit);
        self.save();
    }

    pub(super) fn identify(self) {
        let Some(unit) = self.unit.get() else { return focus_mistake() };
        if self.identity().is_none() {
            self.stop();
            self.snapshot.set(Snapshot::default());
            self.baseline.set_value(None);
            self.moved.write().clear();
            self.counters.write().clear();
            self.table.set(None);
        }
        self.notice.set(None);
        self.watch(unit);
    }

    pub(super) fn stop(self) {
        [self.tunnel, self.worker, self.keeper, self.watcher].into_iter().for_each(Runner::stop);
    }

    pub(super) fn force(self, place: Place, value: u16) {
        if self.keep_alive() {
            self.keeper.tell(Input::Station(StationInput::Force(place, value)));
        }
    }

    /// Whether the line is fast enough for the watchdog that a write would arm.
    pub fn can_write(self) -> Result<(), StationFault> {
        self.identity()
            .zip(self.line.setup())
            .map_or(Ok(()), |(identity, setup)| can_keep_alive(&identity, &setup))
    }

    /// Has the watchdog fed from now on. Returns whether it is safe to write.
    pub fn keep_alive(self) -> bool {
        let Some(identity) = self.identity() else { return false };
        // Nobody should force what they cannot see.
        if let Some(unit) = self.unit.get().filter(|_| !self.watcher.is_running()) {
            self.watch(unit);
        }
        if self.keeper.is_running() {
            return true;
        }
        let verdict = self.can_write();
        self.notice.set(verdict.clone().err().map(Err));
        let on_report = move |report| {
            if let StationReport::Fault(fault) = report {
                // Our reads would feed a Box's watchdog, and so keep those outputs on.
                if fault == StationFault::NotReleased {
                    self.watcher.stop();
                }
                self.notice.set(Some(Err(fault)));
            }
        };
        let started = verdict.is_ok()
            && self.start(self.keeper, StationTask::Force(identity), false, on_report);
        self.keeper.show_as(|| tr!("Forcing, watchdog fed", "Forcen, Watchdog wird bedient"));
        started && self.connection.writes_allowed.get()
    }

    /// Runs a task, and says how it went. `confirmed` is for one that the user has just been asked about.
    pub(super) fn perform(self, task: StationTask, confirmed: bool, success: fn() -> String) {
        if !self.worker.require_idle() {
            return;
        }
        self.notice.set(None);
        self.start(self.worker, task, confirmed, move |report| match report {
            StationReport::Done if self.notice.read().is_none() => {
                self.notice.set(Some(Ok(success)))
            }
            StationReport::Fault(fault) => self.notice.set(Some(Err(fault))),
            StationReport::Register(number, value) => {
                self.registers.note(number, value, self.project.stamp())
            }
            StationReport::Counter(code, count) => {
                let mut counters = self.counters.write();
                counters.retain(|(other, _)| *other < code);
                counters.push((code, count));
            }
            StationReport::Table(number, entries) => self.table.set(Some((number, entries))),
            _ => {}
        });
        self.worker.show_as(|| tr!("Working on the station", "Arbeit an der Station"));
    }

    /// Asks first, unless the task would be refused anyway.
    pub(super) fn perform_after_asking(
        self,
        question: String,
        task: StationTask,
        success: fn() -> String,
    ) {
        if !self.connection.writes_allowed.get() || self.worker.is_running() {
            return self.perform(task, false, success);
        }
        self.questions.ask(tr!("Do this?", "Wirklich ausführen?"), question, move |confirmed| {
            let reaches_registers =
                matches!(task, StationTask::WriteRegisters(..) | StationTask::RestoreFactory(_));
            if matches!(task, StationTask::Restart | StationTask::Recover(_)) && confirmed {
                self.tunnel.stop();
                self.keeper.stop();
            }
            if confirmed && (!reaches_registers || self.keep_alive()) {
                self.perform(task.clone(), true, success);
            }
        });
    }

    pub fn start(
        self,
        runner: Runner,
        task: StationTask,
        confirmed: bool,
        on_report: impl Fn(StationReport) + 'static,
    ) -> bool {
        let Some(unit) = self.unit.get() else { return false };
        let job = Job::Station(StationJob::new(unit, task));
        let on_report = move |report| {
            if let Report::Station(report) = report {
                on_report(report);
            }
        };
        if confirmed {
            runner.start_confirmed(job, on_report)
        } else {
            runner.start(job, on_report)
        }
    }

    fn watch(self, unit: Unit) {
        self.watcher.discard();
        self.watch_fault.set(None);
        let on_report = move |report| match report {
            Report::Station(StationReport::Identity(identity)) => self.on_identity(unit, identity),
            Report::Station(StationReport::Image(snapshot)) => self.on_image(snapshot),
            Report::Station(StationReport::Fault(fault)) => self.watch_fault.set(Some(fault)),
            _ => {}
        };
        if self.watcher.start(Job::Station(StationJob::new(unit, StationTask::Watch)), on_report) {
            self.watcher.show_as(|| tr!("Watching the station", "Station wird gelesen"));
            self.watcher.resume_with(move || self.watch(unit));
        }
    }

    fn on_identity(self, unit: Unit, identity: Identity) {
        if self.identity().is_none() && self.plan.read().modules().is_empty() {
            self.plan.set(Station::new(Head::of(&identity)));
        }
        if self.identity().is_none() && self.unit.get() == Some(unit) {
            self.save();
            self.project.edit(&|project| {
                project.station_mut(unit).identify(&identity, self.project.stamp())
            });
        }
        self.identified.set(Some((unit, identity)));
    }

    fn on_image(self, snapshot: Snapshot) {
        let baseline = self.baseline.write_value().get_or_insert_with(|| snapshot.clone()).clone();
        let channels = self.channels.read();
        let moved = channels.iter().filter(|channel| snapshot.has_moved(&baseline, channel));
        self.moved.write().extend(moved.map(Channel::key));
        self.watch_fault.set(None);
        self.snapshot.set(snapshot);
    }

    fn load(self, unit: Unit) {
        let stored = |record: &StationRecord| (record.station().clone(), record.notes());
        let (plan, notes) = self.project.work.read().station(unit).map(stored).unwrap_or_default();
        if plan != *self.plan.read() {
            self.tunnel.stop();
            self.plan.set(plan);
            self.selected_module.set(None);
        }
        self.notes.set(notes);
    }

    fn save(self) {
        let Some(unit) = self.unit.get() else { return };
        let (stamp, moved) = (Some(self.project.stamp()), self.moved.read());
        self.project.edit(&|project| {
            let record = project.station_mut(unit);
            record.update(self.plan.get(), &self.notes.read(), stamp, &|key| moved.contains(key));
        });
    }

    pub(super) fn clear_ticks(self) {
        let Some(unit) = self.unit.get() else { return };
        let Some(record) = self.project.work.read().station(unit).cloned() else { return };
        self.edit_notes(|notes| notes.checked.clear());
        let what = tr!("the ticks of station {unit}", "die Haken der Station {unit}");
        self.project.delete(
            what,
            &|_| (),
            Rc::new(move |project| project.station_mut(unit).restore_ticks(&record)),
        );
    }
}

fn is_match(plan: &Station, identity: &Identity) -> bool {
    !plan.modules().is_empty() && identity.lengths == plan.lengths()
}
