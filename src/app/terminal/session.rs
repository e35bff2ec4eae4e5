//! The view's way to the session. Everything goes out through `order` and comes in through `take`.

use std::time::Duration;

use baudwerk::engine;
use baudwerk::terminal::{
    Activity, Area, Closing, Command, Config, DataBlock, Event, Fault, Location, Outcome, Step,
};

use super::form::Form;
use super::ladder::Ladder;
use super::log::Log;
use super::tunnel::Tunnel;
use crate::connection::{Connection, Hindrance, TerminalHook, TerminalNews};
use crate::link::{Page, Router};
use crate::prelude::*;

/// How the last thing that the user asked for went.
#[derive(Clone, PartialEq)]
pub enum Verdict {
    Outcome(Outcome),
    Hindered(Hindrance),
    /// A field of the terminal is marked as wrong.
    BadField,
}

enum Order {
    Open(Config),
    Command(Command),
    Close,
}

#[derive(Clone, Copy)]
pub struct Session {
    /// The configuration of the session that we have opened, if we have.
    pub open: RwSignal<Option<Config>>,
    /// Whether the session stays closed until the user does something here.
    pub halted: RwSignal<bool>,
    pub activity: RwSignal<Activity>,
    pub verdict: RwSignal<Option<Verdict>>,
    /// The latest 3964(R) fault that no success has followed.
    pub fault: RwSignal<Option<Fault>>,
    pub fetched: RwSignal<Option<(Location, Vec<u8>)>>,
    /// Our RK512 data blocks, which outlast any one session.
    pub blocks: RwSignal<Vec<DataBlock>>,
    pub log: Log,
    pub ladder: Ladder,
    pub tunnel: Tunnel,
    form: Form,
    connection: Connection,
}

impl Session {
    pub fn new(form: Form) -> Self {
        let connection = expect_context::<Connection>();
        let session = Self {
            open: RwSignal::new(None),
            halted: RwSignal::new(false),
            activity: RwSignal::default(),
            verdict: RwSignal::new(None),
            fault: RwSignal::new(None),
            fetched: RwSignal::new(None),
            blocks: RwSignal::new(vec![DataBlock::new(Area::Db, 10, vec![0; 16])]),
            log: Log::new(form.encoding),
            ladder: Ladder::new(),
            tunnel: Tunnel::new(),
            form,
            connection,
        };
        connection.jobs.terminal.listen(move |news| match news {
            TerminalNews::Event(event) => session.take(event),
            // Mere listening does no harm and starts again. Acknowledging must not.
            TerminalNews::Halted => session.forget(form.is_3964()),
        });
        session.keep_open(expect_context());
        session.show_activities(connection.jobs.terminal);
        session
    }

    /// Does what the user has asked for, at the line settings of the top bar.
    /// `None` stands for a command that a wrong field has kept from being made.
    pub fn ask(self, command: Option<Command>) -> bool {
        let Some(command) = command else {
            self.verdict.set(Some(Verdict::BadField));
            return false;
        };
        let is_open = self.begin();
        if is_open {
            self.order(Order::Command(command));
        }
        is_open
    }

    /// Opens the session at the user's wish, and returns whether it is open.
    pub fn begin(self) -> bool {
        let Some(config) = untrack(|| self.form.config()) else {
            self.verdict.set(Some(Verdict::BadField));
            return false;
        };
        let hindrance = self.connection.apply_settings().err();
        self.verdict.set(hindrance.clone().map(Verdict::Hindered));
        self.fault.set(None);
        if hindrance.is_none() {
            self.halted.set(false);
            untrack(|| self.reopen(Some(config)));
        }
        hindrance.is_none() && self.open.read_untracked().is_some()
    }

    /// Gives a command that only matters to a session that is open.
    pub fn tell(self, command: Command) {
        if self.open.read_untracked().is_some() {
            self.order(Order::Command(command));
        }
    }

    /// A block without words is removed.
    pub fn store(self, block: DataBlock) {
        self.tell(Command::Store(block.clone()));
        self.take(Event::Stored(block));
    }

    fn order(self, order: Order) {
        if untrack(|| self.tunnel.is_chosen()) {
            return match order {
                Order::Open(config) => {
                    if !self.tunnel.open(config, move |event| self.take(event)) {
                        self.open.set(None);
                    }
                }
                Order::Command(command) => self.tunnel.tell(command),
                Order::Close => self.tunnel.station.tunnel.stop(),
            };
        }
        self.connection.command(match order {
            Order::Open(config) => {
                self.connection.jobs.give_way();
                engine::Command::OpenTerminal(config)
            }
            Order::Command(command) => engine::Command::Terminal(command),
            Order::Close => engine::Command::CloseTerminal,
        });
    }

    fn take(self, event: Event) {
        match event {
            Event::Telegram(telegram) => self.log.append(telegram),
            Event::Rung(rung) => {
                match rung.step {
                    Step::Fault(fault) => self.fault.set(Some(fault)),
                    Step::Block(_) if self.fault.read().is_some() => self.fault.set(None),
                    _ => {}
                }
                self.ladder.append(rung);
            }
            Event::Outcome(outcome) => {
                match &outcome {
                    Outcome::Fetched(location, data) => {
                        self.fetched.set(Some((*location, data.clone())))
                    }
                    Outcome::Failed(_) | Outcome::Unknown(_) => self.fault.set(None),
                    _ => {}
                }
                self.verdict.set(Some(Verdict::Outcome(outcome)));
            }
            Event::Stored(block) => self.blocks.update(|blocks| {
                blocks.retain(|known| (known.area, known.number) != (block.area, block.number));
                if !block.words.is_empty() {
                    let place = blocks.partition_point(|known| {
                        (known.area, known.number) < (block.area, block.number)
                    });
                    blocks.insert(place, block);
                }
            }),
            Event::Activity(activity) => self.activity.set(activity),
            Event::Closed(Closing::Displaced) => self.forget(true),
            Event::Closed(_) => self.activity.set(Activity::default()),
            _ => {}
        }
    }

    fn forget(self, halted: bool) {
        self.open.set(None);
        self.halted.set(halted);
        self.activity.set(Activity::default());
    }

    fn reopen(self, config: Option<Config>) {
        if self.open.get_untracked() == config {
            return;
        }
        self.open.set(config.clone());
        self.order(config.map_or(Order::Close, Order::Open));
        self.fault.set(None);
        self.blocks.get_untracked().into_iter().for_each(|block| self.tell(Command::Store(block)));
    }

    /// While the view is shown and the line is open, there is a session that fits the form.
    fn keep_open(self, router: Router) {
        let is_connected = Memo::new(move || self.connection.is_open());
        effect(move || {
            if is_connected.get() {
                self.verdict.update(|verdict| {
                    _ = verdict.take_if(|old| matches!(old, Verdict::Hindered(_)))
                });
            } else {
                self.forget(false);
            }
        });
        effect(move || {
            self.open.track();
            // Looking at this view must neither write to a station nor end its forcing.
            let is_harmless =
                !self.tunnel.is_chosen() && !untrack(|| self.tunnel.station.keeper.is_running());
            let is_wanted =
                is_connected.get() && router.page.get() == Page::Terminal && !self.halted.get();
            let config = self.form.config();
            if is_wanted && is_harmless {
                untrack(|| self.reopen(config));
            }
        });
        self.follow_tunnel();
        effect(move || {
            router.followed.track();
            // Afterwards, since a link that changes the line first halts everything.
            set_timeout(move || self.halted.set(false), Duration::ZERO);
        });
    }

    /// A session ends with its line: when another is chosen, or the tunnel's job is over.
    fn follow_tunnel(self) {
        let runner = self.tunnel.station.tunnel;
        let line = Memo::new(move || self.tunnel.line.get());
        Effect::new(move |is_change: Option<()>| {
            // A memo that is tracked but never read follows nothing.
            line.get();
            if is_change.is_some() {
                runner.discard();
                self.connection.command(engine::Command::CloseTerminal);
                self.forget(false);
            }
        });
        let is_running = Memo::new(move || runner.is_running());
        effect(move || {
            if !is_running.get() && untrack(|| self.tunnel.is_chosen()) {
                self.forget(false);
            }
        });
    }

    fn show_activities(self, hook: TerminalHook) {
        effect(move || {
            let activity = self.activity.get();
            let acknowledges = self.open.read().as_ref().and_then(Config::procedure).is_some();
            let all: [(bool, fn() -> String); 5] = [
                (acknowledges, || tr!("Acknowledging 3964(R)", "Quittiert 3964(R)")),
                (activity.repeating, || tr!("Repeating", "Wiederholt")),
                (activity.file.is_some(), || tr!("Transmitting a file", "Sendet eine Datei")),
                (activity.replying, || tr!("Replying by rules", "Antwortet nach Regeln")),
                (activity.held && activity.sending, || tr!("Waiting for XON", "Wartet auf XON")),
            ];
            hook.activities.set(
                all.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect(),
            );
        });
    }
}
