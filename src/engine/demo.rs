use super::{Action, Command, DemoPanel, Engine, Event, JobId};
use crate::line::{Baud, Instant, LineSettings, earliest};
use crate::protocol::modbus::Setup;
use crate::sim::partner::partner_line;
use crate::sim::{Rack, Received, VirtualLine, company_for, demo_line, follow_input};

/// An [`Engine`] wired to the demo bus in place of a port.
pub struct Demo {
    engine: Engine,
    line: VirtualLine,
    /// The line that our adapter is on in place of the bus, and for whom.
    partner: Option<(VirtualLine, Guest)>,
    /// The line for a job that has been started, until it has the line to itself.
    company: Option<(VirtualLine, JobId)>,
    now: Instant,
    reported_panels: Vec<DemoPanel>,
}

/// Who needs somebody else than slaves at the other end.
#[derive(Clone, Copy, PartialEq)]
enum Guest {
    /// The terminal session of this number.
    Session(u32),
    Job(JobId),
}

impl Demo {
    /// The demo bus, with our adapter at `setup`. Its devices keep their own settings.
    pub fn new(setup: Setup, now: Instant) -> Self {
        Self::on(demo_line(setup.line), setup, now)
    }

    pub(crate) fn on(line: VirtualLine, setup: Setup, now: Instant) -> Self {
        let engine = Engine::new(setup);
        Self { engine, line, partner: None, company: None, now, reported_panels: Vec::new() }
    }

    /// Starts a job on the test's own line, in place of the one that the demo has for it.
    #[cfg(test)]
    pub(crate) fn start_without_company(&mut self, id: JobId, job: crate::job::Job) {
        self.engine.handle_command(Command::Start(id, job), self.now);
        self.carry_out_actions();
    }

    /// Takes a command.
    pub fn handle_command(&mut self, command: Command, now: Instant) {
        self.handle_timeout(now);
        if let Command::Operate(action) = &command {
            self.line.operate(action, self.now);
        }
        if let Command::Start(id, job) | Command::StartConfirmed(id, job) = &command
            && let Some(line) = company_for(job, self.engine.wanted, self.now)
        {
            self.company = Some((line, *id));
        }
        if let Command::Tell(id, input) = &command
            && let Some((line, Guest::Job(guest))) = &mut self.partner
            && guest == id
        {
            follow_input(line, input, self.now);
            line.device_mut::<Rack>()
                .into_iter()
                .for_each(|rack| rack.handle_input(input, self.now));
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
        self.engine.poll_event().or_else(|| self.poll_company()).or_else(|| {
            let panels =
                Some(self.line.panels()).filter(|panels| *panels != self.reported_panels)?;
            self.reported_panels.clone_from(&panels);
            Some(Event::Panels(panels))
        })
    }

    /// What the CP 040's PLC sees is not on the line, so it goes out among the job's reports.
    fn poll_company(&mut self) -> Option<Event> {
        let Some((line, Guest::Job(id))) = &mut self.partner else { return None };
        line.device_mut::<Rack>()?.poll_report().map(|report| Event::Report(*id, report))
    }

    fn deliver(&mut self, received: Received) {
        match received {
            Ok(bytes) => self.engine.handle_bytes(&bytes, self.now),
            Err(error) => self.engine.handle_line_error(error, self.now),
        }
    }

    /// The line that our adapter is on. The bus runs on without it while a guest has it.
    fn plugged_in(&mut self) -> &mut VirtualLine {
        self.partner.as_mut().map_or(&mut self.line, |(partner, _)| partner)
    }

    fn seat_guest(&mut self, settings: LineSettings) {
        let (terminal, tapper) = (&self.engine.terminal, self.engine.tapper().map(|task| task.id));
        if tapper.is_some() {
            // Its company leaves with it. Forgetting only then would be too late for the status.
            self.engine.other_master_until = None;
        }
        let session = terminal.config().map(|_| Guest::Session(terminal.opened));
        let guest = session.or(tapper.map(Guest::Job));
        if self.partner.as_ref().map(|(_, seated)| *seated) != guest {
            let line = match terminal.config() {
                Some(config) => Some(partner_line(config, settings, self.now)),
                None => self.company.take_if(|(_, id)| Some(*id) == tapper).map(|(line, _)| line),
            };
            self.partner = line.zip(guest);
        }
    }

    fn carry_out_actions(&mut self) {
        let (settings, now) = (self.engine.master.setup().line, self.now);
        self.seat_guest(settings);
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
