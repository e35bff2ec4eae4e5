//! The page's picture of the line, kept in step with the worker.

mod adapter;
mod channel;
mod jobs;
mod line_form;
mod terminal;
mod trouble;

use std::time::Duration;

use baudwerk::engine::{Command, DemoPanel, Event, Status};
use baudwerk::line::{Counters, Record};
use baudwerk::protocol::modbus::Setup;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;

pub use adapter::{model_name, web_serial};
pub use jobs::{Jobs, Runner};
pub use line_form::LineForm;
pub use terminal::{TerminalHook, TerminalNews};
pub use trouble::{Hindrance, Trouble};

use crate::prelude::*;
use crate::traffic::TrafficLog;
use crate::ui::Questions;
use crate::worker::messages::{InputSignals, Notice, Order, PortFault, PortModel};
use channel::{Channel, PULSE};

const CLEAN_UP_TIME: Duration = Duration::from_secs(5);

type Counter = Box<dyn Fn(&[Record])>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Demo,
    Adapter(PortModel),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Closed,
    Choosing,
    Opening(Target),
    Open(Target),
    Closing,
}

#[derive(Clone, Copy)]
pub struct Connection {
    pub phase: RwSignal<Phase>,
    pub trouble: RwSignal<Option<Trouble>>,
    /// An adapter has been plugged in since ours was lost.
    pub replugged: RwSignal<bool>,
    pub status: RwSignal<Status>,
    pub counters: RwSignal<Counters>,
    pub writes_allowed: RwSignal<bool>,
    /// `Some(None)` once the adapter has said that it has no modem lines.
    pub inputs: RwSignal<Option<Option<InputSignals>>>,
    /// The set-up that the engine was last given.
    pub applied: RwSignal<Option<Setup>>,
    pub jobs: Jobs,
    pub demo_panels: RwSignal<Vec<DemoPanel>>,
    /// Whether the line that is open, or was open last, is the demo bus.
    pub was_demo: StoredValue<bool>,
    counter: StoredValue<Option<Counter>>,
    resuming: StoredValue<bool>,
    close_timer: StoredValue<Option<TimeoutHandle>>,
    form: LineForm,
    log: TrafficLog,
    questions: Questions,
    channel: StoredValue<Option<Channel>>,
}

impl Connection {
    pub fn new() -> Self {
        let connection = Self {
            phase: RwSignal::new(Phase::Closed),
            trouble: RwSignal::new(None),
            replugged: RwSignal::new(false),
            status: RwSignal::default(),
            counters: RwSignal::default(),
            writes_allowed: RwSignal::new(false),
            inputs: RwSignal::new(None),
            applied: RwSignal::new(None),
            jobs: Jobs::new(),
            demo_panels: RwSignal::default(),
            was_demo: StoredValue::new(false),
            counter: StoredValue::new(None),
            resuming: StoredValue::new(false),
            close_timer: StoredValue::new(None),
            form: expect_context(),
            log: expect_context(),
            questions: expect_context(),
            channel: StoredValue::new(None),
        };
        connection.ensure_worker();
        set_interval(move || connection.check_worker(), PULSE);
        if let Ok(serial) = web_serial() {
            let on_plug = Closure::<dyn Fn()>::new(move || connection.replugged.set(true));
            serial.set_onconnect(Some(on_plug.into_js_value().unchecked_ref()));
        }
        connection
    }

    pub fn is_open(self) -> bool {
        matches!(self.phase.get(), Phase::Open(_))
    }

    pub fn is_demo(self) -> bool {
        self.phase.get() == Phase::Open(Target::Demo)
    }

    pub fn is_adapter(self) -> bool {
        matches!(self.phase.get(), Phase::Open(Target::Adapter(_)))
    }

    /// Hands `counter` the traffic that says something about the line, which a scan's does not.
    pub fn on_counted_traffic(self, counter: impl Fn(&[Record]) + 'static) {
        self.counter.set_value(Some(Box::new(counter)));
    }

    pub fn connect(self, always_ask: bool) {
        self.resuming.set_value(false);
        let Some(setup) = self.prepare() else { return };
        self.phase.set(Phase::Choosing);
        spawn_local(async move {
            match adapter::choose(always_ask).await {
                Ok(choice) => {
                    self.phase.set(Phase::Opening(Target::Adapter(choice.models[choice.index])));
                    untrack(|| self.form.remember());
                    self.send(&Order::OpenAdapter(choice, setup, untrack(|| self.form.signals())));
                }
                Err(trouble) => self.on_closed(Some(trouble)),
            }
        });
    }

    /// Connects again after an unplugging, and restarts the polls that it ended.
    pub fn resume(self) {
        self.connect(false);
        self.resuming.set_value(true);
    }

    pub fn connect_demo(self) {
        self.resuming.set_value(false);
        if let Some(setup) = self.prepare() {
            self.phase.set(Phase::Opening(Target::Demo));
            self.send(&Order::OpenDemo(setup));
        }
    }

    /// Closes the line once the jobs have released outputs and locked terminals, or have had their time.
    pub fn disconnect(self) {
        self.phase.set(Phase::Closing);
        self.jobs.stop_all(self);
        self.close_timer
            .set_value(set_timeout_with_handle(move || self.close(), CLEAN_UP_TIME).ok());
        if self.jobs.are_over() {
            self.close();
        }
    }

    fn close(self) {
        if let Some(timer) = self.close_timer.write_value().take() {
            timer.clear();
            self.send(&Order::Close);
        }
    }

    pub fn allow_writes(self, allowed: bool) {
        self.writes_allowed.set(allowed);
        self.command(Command::AllowWrites(allowed));
    }

    /// Gives the engine the settings of the top bar. A link alone never does this.
    pub fn apply_settings(self) -> Result<(), Hindrance> {
        let setup = untrack(|| self.form.setup()).ok_or(Hindrance::BadSettings)?;
        if !untrack(|| self.is_demo()) {
            untrack(|| self.form.remember());
        }
        if !untrack(|| self.is_open()) {
            return Err(Hindrance::NotConnected);
        }
        if self.applied.get_untracked() != Some(setup) {
            self.applied.set(Some(setup));
            self.command(Command::Configure(setup));
        }
        Ok(())
    }

    pub fn apply_signals(self) {
        self.form.remember();
        self.send(&Order::SetSignals(self.form.signals()));
    }

    pub fn read_signals(self) {
        self.send(&Order::ReadSignals);
    }

    pub fn command(self, command: Command) {
        self.send(&Order::Engine(command));
    }

    fn prepare(self) -> Option<Setup> {
        if self.phase.get_untracked() != Phase::Closed {
            return None;
        }
        let setup = untrack(|| self.form.setup());
        self.trouble.set(setup.is_none().then_some(Trouble::BadSettings));
        self.applied.set(setup);
        self.ensure_worker();
        setup
    }

    fn ensure_worker(self) {
        if self.channel.read_value().is_some() {
            return;
        }
        let on_death = move || self.on_worker_death();
        self.channel
            .set_value(Channel::spawn(move |batch| untrack(|| self.on_batch(batch)), on_death));
    }

    fn check_worker(self) {
        let is_needed = self.phase.get_untracked() != Phase::Closed;
        if is_needed && !self.channel.read_value().as_ref().is_some_and(Channel::is_alive) {
            self.on_worker_death();
        }
    }

    fn on_worker_death(self) {
        self.channel.set_value(None);
        // A Disconnect that is still waiting would close the next connection.
        self.close();
        self.on_closed(Some(Trouble::WorkerDied));
    }

    fn send(self, order: &Order) {
        if let Some(channel) = &*self.channel.read_value() {
            channel.send(order);
        }
    }

    fn on_batch(self, batch: Vec<Notice>) {
        let mut records = Vec::new();
        // Silence and refusals are what a scan expects, so they are no errors.
        let is_counted = !self.jobs.is_scanning();
        for notice in batch {
            match notice {
                Notice::Ready => {}
                Notice::Opened => self.on_opened(),
                Notice::Closed(fault) => self.on_closed(fault.map(Trouble::Port)),
                Notice::Signals(inputs) => self.inputs.set(Some(inputs)),
                Notice::Engine(Event::Traffic(record)) => records.push(record),
                Notice::Engine(Event::Report(id, report)) => self.jobs.on_report(id, report),
                Notice::Engine(Event::Ended(id, ending)) => self.jobs.on_ended(id, ending),
                Notice::Engine(Event::Status(status)) => self.on_status(status),
                Notice::Engine(Event::Panels(panels)) => self.demo_panels.set(panels),
                Notice::Engine(Event::Terminal(event)) => {
                    self.jobs.terminal.tell(TerminalNews::Event(event))
                }
                Notice::Engine(_) => {}
            }
        }
        if self.jobs.are_over() {
            self.close();
        }
        if !records.is_empty() {
            if is_counted {
                self.counters
                    .update(|counters| records.iter().for_each(|record| counters.count(record)));
                self.counter.read_value().iter().for_each(|counter| counter(&records));
            }
            self.log.append(records);
        }
    }

    fn on_opened(self) {
        let Phase::Opening(target) = self.phase.get() else { return };
        self.phase.set(Phase::Open(target));
        self.was_demo.set_value(target == Target::Demo);
        self.counters.set(Counters::default());
        self.command(Command::AllowWrites(self.writes_allowed.get()));
        self.jobs.on_opened(self.resuming.get_value());
    }

    fn on_closed(self, trouble: Option<Trouble>) {
        // Leave granted for one line must not carry over to the next, least of all from the demo.
        if matches!(self.phase.get_untracked(), Phase::Open(_) | Phase::Closing) {
            self.writes_allowed.set(false);
        }
        if trouble == Some(Trouble::Port(PortFault::Lost)) {
            self.replugged.set(false);
        }
        self.phase.set(Phase::Closed);
        self.trouble.set(trouble);
        self.status.set(Status::default());
        self.inputs.set(None);
        self.demo_panels.set(Vec::new());
        self.questions.withdraw_all();
        self.jobs.on_closed();
    }

    fn on_status(self, status: Status) {
        if status.holding_back && !self.status.get().holding_back {
            self.questions.ask(
                tr!("Another master is using this line", "Ein anderer Master nutzt diese Leitung"),
                tr!(
                    "Sending as well can corrupt its telegrams and disturb the machine that it controls. Send regardless, for as long as this connection lasts?",
                    "Zusätzliches Senden kann seine Telegramme zerstören und die von ihm gesteuerte Maschine stören. Für die Dauer dieser Verbindung trotzdem senden?",
                ),
                move |agreed| self.command(if agreed { Command::ShareLine } else { Command::StopAll }),
            );
        }
        self.status.set(status);
    }
}
