use std::time::Duration;

use baudwerk::job::{Input, Job, Report, SimulatorJob};
use baudwerk::protocol::modbus::{Setup, Unit};
use baudwerk::slave::{
    AccessLog, Fault, SetupError, SimulatedUnit, SimulatorInput, SimulatorReport, SimulatorSetup,
    SlaveDevice, UnitView,
};

use super::faults::FaultForm;
use super::generators::GeneratorForm;
use super::tables::TableForm;
use crate::connection::{Connection, LineForm, Runner};
use crate::language::words;
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{Field, Throttle, focus_mistake};

/// A fast master would have the list of accesses built twenty times a second.
const LOG_INTERVAL: Duration = Duration::from_millis(200);

type Change<'a, T> = &'a dyn Fn(&mut T) -> Result<(), SetupError>;

#[derive(Clone, Copy)]
pub struct SimulatorState {
    /// The units and what they start with. A project reads it, and overwrites it when opened.
    pub setup: RwSignal<SimulatorSetup>,
    pub(super) unit: Field<Unit>,
    pub(super) device: Field<SlaveDevice>,
    /// The unit that the form names. It joins the set-up only when it is started or edited, so a
    /// link changes nothing that is stored, and makes no running simulator answer.
    pub(super) shown: Memo<Option<SimulatedUnit>>,
    pub(super) runner: Runner,
    pub(super) faults: RwSignal<Vec<(Unit, Fault)>>,
    pub(super) log: RwSignal<AccessLog>,
    pub(super) view: RwSignal<Option<UnitView>>,
    pub(super) doubtful_echoes: RwSignal<u32>,
    pub(super) problem: RwSignal<Option<String>>,
    pub(super) part: RwSignal<usize>,
    pub(super) table_form: TableForm,
    pub(super) generator_form: GeneratorForm,
    pub(super) fault_form: FaultForm,
    /// The set-up as this view last left it. Any other was put there by a project.
    own: StoredValue<SimulatorSetup>,
    /// The form is as a link filled it in.
    is_linked: StoredValue<bool>,
    log_grown: Throttle,
    line: LineForm,
    applied: RwSignal<Option<Setup>>,
}

impl SimulatorState {
    pub fn new() -> Self {
        let setup = RwSignal::<SimulatorSetup>::default();
        // Empty, so that a key that a link leaves out can be told from one that it names.
        let (unit, device) = (Field::new("", SimulatorSetup::parse_unit), Field::parsed(""));
        let shown = Memo::new(move || {
            let (unit, device) = (unit.get()?, device.get()?);
            let stored = setup.read().unit(unit).cloned();
            let mut shown = stored.unwrap_or_else(|| SimulatedUnit::new(unit, device));
            shown.device = device;
            Some(shown)
        });
        let state = Self {
            setup,
            unit,
            device,
            shown,
            runner: Runner::new(),
            faults: RwSignal::default(),
            log: RwSignal::default(),
            view: RwSignal::new(None),
            doubtful_echoes: RwSignal::new(0),
            problem: RwSignal::new(None),
            part: RwSignal::new(0),
            table_form: TableForm::new(shown),
            generator_form: GeneratorForm::new(),
            fault_form: FaultForm::new(),
            own: StoredValue::default(),
            is_linked: StoredValue::new(false),
            log_grown: Throttle::new(LOG_INTERVAL),
            line: expect_context(),
            applied: expect_context::<Connection>().applied,
        };
        let router = expect_context::<Router>();
        router.bind(Some(Page::Simulator), &[("device", device.text), ("unit", unit.text)]);
        effect(move || {
            router.followed.track();
            untrack(|| state.follow_link(router.page.get() == Page::Simulator));
        });
        effect(move || {
            state.log_grown.track();
            state.log.notify();
        });
        effect(move || {
            if *setup.read() != *state.own.read_value() {
                untrack(|| state.follow_project());
            }
        });
        effect(move || {
            if let Some((unit, span)) = state.table_form.watched()
                && state.runner.is_running()
            {
                state.tell(SimulatorInput::Watch(unit, span));
            }
        });
        state
    }

    /// The device that the set-up has at the form's unit.
    pub(super) fn stored_device(self) -> Option<SlaveDevice> {
        Some(self.setup.read().unit(self.unit.get()?)?.device)
    }

    /// Whether the shown unit is answering now.
    pub(super) fn is_live(self) -> bool {
        let stored = self.stored_device();
        self.runner.is_running() && stored.is_some() && stored == self.device.get()
    }

    /// Reads from the latest view of the shown unit.
    pub(super) fn with_view<T>(self, read: impl Fn(&UnitView) -> Option<T>) -> Option<T> {
        let is_current = |view: &&UnitView| Some(view.unit) == self.unit.get() && self.is_live();
        self.view.read().as_ref().filter(is_current).and_then(read)
    }

    pub(super) fn select(self, unit: Unit) {
        self.unit.set(unit);
        self.follow_unit();
    }

    /// The user has chosen a unit: shows the device that it has.
    pub(super) fn follow_unit(self) {
        self.is_linked.set_value(false);
        self.problem.set(None);
        self.stored_device().into_iter().for_each(|device| self.device.set(device.key()));
    }

    pub(super) fn select_first(self) {
        let first = self.setup.read().units().first().map(|unit| unit.unit);
        first.into_iter().for_each(|unit| self.select(unit));
    }

    pub(super) fn start(self) {
        if !self.edit(&|_| Ok(())) {
            return focus_mistake();
        }
        // A link that changes the line has stopped the job, though its end may not be known yet.
        if self.runner.is_running() && self.line.setup() == self.applied.get() {
            return;
        }
        self.runner.discard();
        let job = Job::Simulator(SimulatorJob::new(self.setup.get()));
        if self.runner.start(job, move |report| self.on_report(report)) {
            self.runner.show_as(|| tr!("Simulating", "Simulation läuft"));
            self.log.set(AccessLog::default());
            self.view.set(None);
            self.doubtful_echoes.set(0);
            for &(unit, fault) in self.faults.read().iter() {
                self.tell(SimulatorInput::Fault(unit, Some(fault)));
            }
        }
    }

    /// Changes the shown unit, and makes it part of the set-up. Returns whether that was done.
    pub(super) fn edit(self, change: Change<SimulatedUnit>) -> bool {
        let Some(shown) = self.shown.get_untracked() else { return false };
        self.change(&|setup| {
            let mut unit = shown.clone();
            change(&mut unit)?;
            setup.put(unit)
        })
    }

    /// Changes the set-up wholly or not at all. Returns whether that was done.
    pub(super) fn change(self, change: Change<SimulatorSetup>) -> bool {
        let mut setup = self.setup.get_untracked();
        let error = change(&mut setup).err();
        self.problem.set(error.as_ref().map(words));
        if error.is_none() && setup != *self.setup.read_untracked() {
            self.is_linked.set_value(false);
            self.faults.write().retain(|(unit, _)| setup.unit(*unit).is_some());
            self.tell(SimulatorInput::Setup(setup.clone()));
            self.own.set_value(setup.clone());
            self.setup.set(setup);
        }
        error.is_none()
    }

    pub(super) fn set_fault(self, unit: Unit, fault: Option<Fault>) {
        self.note_fault(unit, fault);
        self.tell(SimulatorInput::Fault(unit, fault));
    }

    pub(super) fn fault_of(self, unit: Unit) -> Option<Fault> {
        self.faults.read().iter().find(|(own, _)| *own == unit).map(|(_, fault)| *fault)
    }

    pub(super) fn tell(self, input: SimulatorInput) {
        self.runner.tell(Input::Simulator(input));
    }

    fn note_fault(self, unit: Unit, fault: Option<Fault>) {
        let mut faults = self.faults.write();
        faults.retain(|(own, _)| *own != unit);
        faults.extend(fault.map(|fault| (unit, fault)));
    }

    fn follow_link(self, is_ours: bool) {
        let [has_unit, has_device] =
            [self.unit.text, self.device.text].map(|text| !text.read().is_empty());
        if !has_unit {
            self.unit.set(1);
        }
        if !has_unit && !has_device {
            self.select_first();
        }
        if !has_device {
            self.device.set(self.stored_device().unwrap_or_default().key());
        }
        self.is_linked.set_value(is_ours && (has_unit || has_device));
    }

    /// Opening a project must not make the port answer as other units, so the simulator stops.
    fn follow_project(self) {
        self.runner.discard();
        self.own.set_value(self.setup.get());
        self.faults.write().clear();
        self.log.set(AccessLog::default());
        match self.stored_device() {
            _ if self.is_linked.get_value() => {}
            Some(_) => self.follow_unit(),
            None => self.select_first(),
        }
    }

    fn on_report(self, report: Report) {
        match report {
            Report::Simulator(SimulatorReport::Access(access)) => {
                self.log.write_untracked().note(access);
                self.log_grown.notify_soon();
            }
            Report::Simulator(SimulatorReport::View(view)) => self.view.set(Some(view)),
            Report::Simulator(SimulatorReport::FaultSpent(unit)) => self.note_fault(unit, None),
            Report::Simulator(SimulatorReport::DoubtfulEchoes(count)) => {
                self.doubtful_echoes.set(count)
            }
            _ => {}
        }
    }
}
