use super::{Action, Command, DemoPanel, Engine, Event};
use crate::line::{Baud, Instant, LineSettings, earliest};
use crate::protocol::modbus::Setup;
use crate::sim::partner::partner_line;
use crate::sim::{Received, VirtualLine, demo_line};

/// An [`Engine`] wired to the demo bus in place of a port.
pub struct Demo {
    engine: Engine,
    line: VirtualLine,
    /// The line to the partner of a terminal session, and that session's number.
    partner: Option<(VirtualLine, u32)>,
    now: Instant,
    reported_panels: Vec<DemoPanel>,
}

impl Demo {
    /// The demo bus, with our adapter at `setup`. Its devices keep their own settings.
    pub fn new(setup: Setup, now: Instant) -> Self {
        Self::on(demo_line(setup.line), setup, now)
    }

    pub(crate) fn on(line: VirtualLine, setup: Setup, now: Instant) -> Self {
        Self { engine: Engine::new(setup), line, partner: None, now, reported_panels: Vec::new() }
    }

    /// Takes a command.
    pub fn handle_command(&mut self, command: Command, now: Instant) {
        self.handle_timeout(now);
        if let Command::Operate(action) = &command {
            self.line.operate(action, self.now);
        }
        self.engine.handle_command(command, self.now);
        self.carry_out_actions();
    }

    /// Plays everything up to `now`, each event at its own time, however late the call is.
    pub fn handle_timeout(&mut self, now: Instant) {
        while let Some(due) = self.deadline().filter(|due| *due <= now) {
            self.now = self.now.max(due);
            self.line.handle_timeout(self.now);
            if let Some((partner, _)) = &mut self.partner {
                partner.handle_timeout(self.now);
                while self.line.poll_received().is_some() {}
            }
            while let Some(received) = self.plugged_in().poll_received() {
                self.deliver(received);
            }
            self.engine.handle_timeout(self.now);
            self.carry_out_actions();
        }
        self.now = self.now.max(now);
    }

    /// Ends every job, as closing a port does.
    pub fn handle_closed(&mut self, now: Instant) {
        self.handle_timeout(now);
        self.engine.handle_closed(self.now);
    }

    /// When [`Demo::handle_timeout`] next has something to play.
    pub fn deadline(&self) -> Option<Instant> {
        let partner = self.partner.as_ref().and_then(|(partner, _)| partner.deadline());
        earliest([self.engine.deadline(), self.line.deadline(), partner])
    }

    /// The next event.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.engine.poll_event().or_else(|| {
            let panels =
                Some(self.line.panels()).filter(|panels| *panels != self.reported_panels)?;
            self.reported_panels.clone_from(&panels);
            Some(Event::Panels(panels))
        })
    }

    fn deliver(&mut self, received: Received) {
        match received {
            Ok(bytes) => self.engine.handle_bytes(&bytes, self.now),
            Err(error) => self.engine.handle_line_error(error, self.now),
        }
    }

    /// The line that our adapter is on. The bus runs on without it during a terminal session.
    fn plugged_in(&mut self) -> &mut VirtualLine {
        self.partner.as_mut().map_or(&mut self.line, |(partner, _)| partner)
    }

    fn carry_out_actions(&mut self) {
        let (terminal, settings, now) =
            (&self.engine.terminal, self.engine.master.setup().line, self.now);
        let kept = self.partner.take().filter(|(_, session)| *session == terminal.opened);
        self.partner = terminal.config().map(|config| {
            kept.unwrap_or_else(|| (partner_line(config, settings, now), terminal.opened))
        });
        while let Some(action) = self.engine.poll_action() {
            match action {
                Action::Write(bytes) => self.plugged_in().write(&bytes, now),
                Action::Reopen(settings) => {
                    self.line.reopen(settings, self.now);
                    self.plugged_in().reopen(settings, now);
                    self.engine.handle_reopened(self.now);
                }
                // A zero at the lowest baud rate holds the line low, as a break does.
                Action::Break(_) => {
                    let line = self.plugged_in();
                    line.reopen(LineSettings { baud: Baud::known(150), ..settings }, now);
                    line.write(&[0], now);
                    line.reopen(settings, now);
                }
            }
        }
    }
}
