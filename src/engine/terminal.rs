//! The terminal's part of the engine. An open session has the line in place of the Modbus master.

use super::{Action, Engine, Event};
use crate::line::{Echo, EchoKnowledge, EchoSetting, Instant};
use crate::terminal::{self, Closing, Command, Config, Outcome, Output, Refusal, Session};

#[derive(Default)]
pub(super) struct Terminal {
    session: Option<Session>,
    /// The session to open once the master's last exchange is over.
    wanted: Option<Config>,
    /// Commands that wait for that, or for the port to reopen.
    backlog: Vec<Command>,
    /// What sessions have learned of the port's echo.
    echo: Echo,
    /// Counts the sessions, so that the demo can give each its own partner.
    pub opened: u32,
}

impl Terminal {
    pub fn config(&self) -> Option<&Config> {
        self.session.as_ref().map(Session::config)
    }
}

impl Engine {
    /// The port could not carry out [`Action::Break`].
    pub fn handle_break_refused(&mut self) {
        self.refuse_terminal_command(Refusal::NoBreak);
    }

    pub(super) fn open_terminal(&mut self, config: Config, now: Instant) {
        if self.terminal.config().or(self.terminal.wanted.as_ref()) != Some(&config) {
            self.close_terminal(Closing::Replaced, now);
            self.stop_all();
            self.terminal.wanted = Some(config);
        }
    }

    pub(super) fn close_terminal(&mut self, closing: Closing, now: Instant) {
        self.terminal.backlog.clear();
        if self.terminal.wanted.take().is_some() {
            self.events.push_back(Event::Terminal(terminal::Event::Closed(closing)));
        }
        if let Some(session) = &mut self.terminal.session {
            session.close(closing, now);
            self.collect_from_terminal();
            self.terminal.session = None;
        }
    }

    pub(super) fn command_terminal(&mut self, command: Command) {
        if self.terminal.session.is_some() || self.terminal.wanted.is_some() {
            self.terminal.backlog.push(command);
        } else {
            self.refuse_terminal_command(Refusal::NotOpen);
        }
    }

    /// The session, if it is the one to get what the port reads.
    pub(super) fn session(&mut self) -> Option<&mut Session> {
        self.terminal.session.as_mut().filter(|_| !self.reopening)
    }

    pub(super) fn terminal_deadline(&self) -> Option<Instant> {
        self.terminal.session.as_ref().filter(|_| !self.reopening)?.deadline()
    }

    /// The port's echo, whoever has learned it.
    pub(super) fn echo(&self) -> EchoKnowledge {
        match (self.master.echo(), self.terminal.echo.knowledge()) {
            (by_master, EchoKnowledge::Unknown) => by_master,
            (EchoKnowledge::Unknown, by_terminal) => by_terminal,
            (_, by_terminal) if self.terminal.session.is_some() => by_terminal,
            (by_master, _) => by_master,
        }
    }

    /// Follows the master's set-up, since the master is the one that has the port reopened.
    pub(super) fn run_terminal(&mut self, now: Instant) {
        let setup = self.master.setup();
        self.terminal.echo.setting = setup.echo;
        if self.master.is_idle()
            && let Some(config) = self.terminal.wanted.take()
        {
            let known = self.master.echo();
            if setup.echo == EchoSetting::Auto && known != EchoKnowledge::Unknown {
                self.terminal.echo.learn(known);
            }
            self.terminal.session = Some(Session::new(config, setup.line, self.terminal.echo));
            self.terminal.opened += 1;
        }
        let Some(session) = &mut self.terminal.session else { return };
        session.echo().setting = setup.echo;
        if session.line() != setup.line {
            session.retune(setup.line, now);
        }
        if !self.reopening {
            session.allow_writes(self.writes_allowed, now);
            for command in self.terminal.backlog.drain(..) {
                session.handle_command(command, now);
            }
            session.handle_timeout(now);
        }
        self.collect_from_terminal();
    }

    pub(super) fn collect_from_terminal(&mut self) {
        let Some(session) = &mut self.terminal.session else { return };
        self.terminal.echo = *session.echo();
        self.actions.extend(std::iter::from_fn(|| session.poll_output()).map(
            |output| match output {
                Output::Write(bytes) => Action::Write(bytes),
                Output::Break(duration) => Action::Break(duration),
            },
        ));
        self.events.extend(std::iter::from_fn(|| session.poll_record()).map(Event::Traffic));
        self.events.extend(std::iter::from_fn(|| session.poll_event()).map(Event::Terminal));
    }

    fn refuse_terminal_command(&mut self, refusal: Refusal) {
        self.events.push_back(Event::Terminal(terminal::Event::Outcome(Outcome::Refused(refusal))));
    }
}
