//! Joins the engine to the port, the clock and the page.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::{Rc, Weak};
use std::time::Duration;

use baudwerk::engine::{Action, Command, Demo, Engine};
use baudwerk::line::LineSettings;
use baudwerk::protocol::modbus::Setup;
use wasm_bindgen_futures::spawn_local;
use web_sys::SerialPort;

use super::clock::{self, Alarm};
use super::messages::{Notice, Order, OutputSignals, PortChoice, PortFault};
use super::outbox::post;
use super::port::{self, Input, Port};

/// The demo bus keeps its own exact time, so it can be played in coarse steps.
const DEMO_STEP: Duration = Duration::from_millis(10);

enum Line {
    Closed,
    Demo(Box<Demo>),
    Adapter(Box<Engine>, Rc<Port>),
}

/// Work on the port that takes time. It is done one chore after the other, so that none can overlap.
enum Chore {
    Open(PortChoice, Setup),
    Reopen(LineSettings),
    Close(Option<PortFault>),
    Break(Duration),
    SetSignals,
    ReadSignals,
}

pub struct Host {
    line: RefCell<Line>,
    alarm: Alarm,
    signals: Cell<OutputSignals>,
    chores: RefCell<VecDeque<Chore>>,
    doing_chores: Cell<bool>,
}

impl Host {
    pub fn new() -> Rc<Self> {
        post(Notice::Ready);
        Rc::new_cyclic(|host: &Weak<Self>| {
            let host = host.clone();
            Self {
                line: RefCell::new(Line::Closed),
                alarm: Alarm::new(move || drop(host.upgrade().inspect(Self::handle_alarm))),
                signals: Cell::new(OutputSignals { dtr: true, rts: true }),
                chores: RefCell::default(),
                doing_chores: Cell::new(false),
            }
        })
    }

    pub fn handle_order(self: &Rc<Self>, order: Order) {
        match order {
            Order::OpenAdapter(choice, setup, signals) => {
                self.signals.set(signals);
                self.add_chore(Chore::Open(choice, setup));
            }
            Order::OpenDemo(setup) => {
                clock::synchronise();
                self.line.replace(Line::Demo(Box::new(Demo::new(setup, clock::now()))));
                post(Notice::Opened);
            }
            Order::Close => {
                self.handle_command(Command::StopAll);
                self.add_chore(Chore::Close(None));
            }
            Order::SetSignals(signals) => {
                self.signals.set(signals);
                self.add_chore(Chore::SetSignals);
            }
            Order::ReadSignals => self.add_chore(Chore::ReadSignals),
            Order::Ping => post(Notice::Ready),
            Order::Engine(command) => self.handle_command(command),
        }
    }

    fn handle_command(self: &Rc<Self>, command: Command) {
        match &mut *self.line.borrow_mut() {
            Line::Closed => {}
            Line::Demo(demo) => demo.handle_command(command, clock::now()),
            Line::Adapter(engine, _) => engine.handle_command(command, clock::now()),
        }
        self.pump();
    }

    fn handle_alarm(self: &Rc<Self>) {
        match &mut *self.line.borrow_mut() {
            Line::Closed => {}
            Line::Demo(demo) => demo.handle_timeout(clock::now()),
            Line::Adapter(engine, _) => engine.handle_timeout(clock::now()),
        }
        self.pump();
    }

    fn handle_input(self: &Rc<Self>, input: Input) {
        match (input, &mut *self.line.borrow_mut()) {
            (Input::Bytes(bytes), Line::Adapter(engine, _)) => {
                engine.handle_bytes(&bytes, clock::now())
            }
            (Input::Error(error), Line::Adapter(engine, _)) => {
                engine.handle_line_error(error, clock::now())
            }
            (Input::Lost, Line::Adapter(engine, _)) => {
                engine.handle_closed(clock::now());
                self.add_chore(Chore::Close(Some(PortFault::Lost)));
            }
            _ => {}
        }
        self.pump();
    }

    /// Carries out what the engine has asked for, passes on its events and sets the alarm.
    fn pump(self: &Rc<Self>) {
        let deadline = match &mut *self.line.borrow_mut() {
            Line::Closed => None,
            Line::Demo(demo) => {
                std::iter::from_fn(|| demo.poll_event()).map(Notice::Engine).for_each(post);
                demo.deadline().map(|due| due.max(clock::now() + DEMO_STEP))
            }
            Line::Adapter(engine, port) => {
                while let Some(action) = engine.poll_action() {
                    match action {
                        Action::Write(bytes) => port.write(&bytes),
                        Action::Reopen(settings) => self.add_chore(Chore::Reopen(settings)),
                        Action::Break(duration) => self.add_chore(Chore::Break(duration)),
                        _ => {}
                    }
                }
                std::iter::from_fn(|| engine.poll_event()).map(Notice::Engine).for_each(post);
                engine.deadline()
            }
        };
        self.alarm.set(deadline);
    }

    fn add_chore(self: &Rc<Self>, chore: Chore) {
        self.chores.borrow_mut().push_back(chore);
        if self.doing_chores.replace(true) {
            return;
        }
        let host = Rc::clone(self);
        spawn_local(async move {
            let next = || host.chores.borrow_mut().pop_front();
            while let Some(chore) = next() {
                host.do_chore(chore).await;
            }
            host.doing_chores.set(false);
        });
    }

    async fn do_chore(self: &Rc<Self>, chore: Chore) {
        let port = match &*self.line.borrow() {
            Line::Adapter(_, port) => Some(Rc::clone(port)),
            _ => None,
        };
        match (chore, port) {
            (Chore::Open(choice, setup), _) => match self.open(&choice, setup).await {
                Ok(()) => post(Notice::Opened),
                Err(fault) => post(Notice::Closed(Some(fault))),
            },
            (Chore::Reopen(settings), Some(port)) => self.reopen(&port, settings).await,
            (Chore::Close(fault), port) => self.close(port, fault).await,
            (Chore::Break(duration), Some(port)) => self.send_break(&port, duration).await,
            (Chore::SetSignals, Some(port)) => port.set_signals(self.signals.get()).await,
            (Chore::ReadSignals, Some(port)) => post(Notice::Signals(port.signals().await)),
            (_, None) => {}
        }
    }

    async fn open(self: &Rc<Self>, choice: &PortChoice, setup: Setup) -> Result<(), PortFault> {
        let port = self.open_port(port::find(choice).await?, setup.line).await?;
        clock::synchronise();
        self.line.replace(Line::Adapter(Box::new(Engine::new(setup)), port));
        Ok(())
    }

    async fn open_port(
        self: &Rc<Self>,
        device: SerialPort,
        settings: LineSettings,
    ) -> Result<Rc<Port>, PortFault> {
        let host = Rc::clone(self);
        Port::open(device, settings, self.signals.get(), move |input| host.handle_input(input))
            .await
    }

    async fn reopen(self: &Rc<Self>, old: &Port, settings: LineSettings) {
        old.drain().await;
        old.close().await;
        match self.open_port(old.device.clone(), settings).await {
            Ok(reopened) => {
                if let Line::Adapter(engine, port) = &mut *self.line.borrow_mut() {
                    *port = reopened;
                    engine.handle_reopened(clock::now());
                }
                self.pump();
            }
            Err(fault) => self.close(None, Some(fault)).await,
        }
    }

    async fn send_break(self: &Rc<Self>, port: &Port, duration: Duration) {
        port.drain().await;
        if port.set_break(true).await {
            clock::sleep(duration).await;
            port.set_break(false).await;
        } else if let Line::Adapter(engine, _) = &mut *self.line.borrow_mut() {
            engine.handle_break_refused();
        }
        self.pump();
    }

    async fn close(self: &Rc<Self>, port: Option<Rc<Port>>, fault: Option<PortFault>) {
        if let Some(port) = port {
            if fault.is_none() {
                port.drain().await;
            }
            port.close().await;
        }
        match &mut *self.line.borrow_mut() {
            Line::Closed => return,
            Line::Demo(demo) => demo.handle_closed(clock::now()),
            Line::Adapter(engine, _) => engine.handle_closed(clock::now()),
        }
        self.pump();
        self.line.replace(Line::Closed);
        self.alarm.set(None);
        post(Notice::Closed(fault));
    }
}
