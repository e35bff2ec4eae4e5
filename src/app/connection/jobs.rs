//! Starting jobs in the worker, and getting their reports back to the view that asked.

use std::rc::Rc;

use baudwerk::engine::{Command, Ending, JobId};
use baudwerk::job::{Input, Job, Report};

use super::{Connection, Hindrance, TerminalHook, TerminalNews};
use crate::prelude::*;

struct Entry {
    id: JobId,
    runner: Runner,
    on_report: Rc<dyn Fn(Report)>,
    is_scan: bool,
}

/// A poll that only the user's Stop should end.
#[derive(Clone)]
struct Standing {
    runner: Runner,
    restart: Rc<dyn Fn()>,
}

/// The jobs of all views.
#[derive(Clone, Copy)]
pub struct Jobs {
    running: RwSignal<Vec<Entry>>,
    standing: RwSignal<Vec<Standing>>,
    last_id: StoredValue<u32>,
    pub terminal: TerminalHook,
}

impl Jobs {
    pub(super) fn new() -> Self {
        Self {
            running: RwSignal::new(Vec::new()),
            standing: RwSignal::new(Vec::new()),
            last_id: StoredValue::new(0),
            terminal: TerminalHook::new(),
        }
    }

    /// What the lasting jobs are doing, for the top bar.
    pub fn activities(self) -> Vec<String> {
        let running = self.running.read();
        running
            .iter()
            .filter_map(|entry| entry.runner.activity.get())
            .chain(self.terminal.activities.get())
            .map(|words| words())
            .collect()
    }

    /// Whether resuming after an unplugging would send again.
    pub fn would_resume(self) -> bool {
        !self.standing.read().is_empty()
    }

    pub fn stop_all(self, connection: Connection) {
        self.standing.write().clear();
        connection.command(Command::StopAll);
        self.terminal.tell(TerminalNews::Halted);
    }

    /// A terminal session is about to end every job, so none is to be resumed.
    pub fn give_way(self) {
        self.standing.write().clear();
    }

    pub(super) fn is_scanning(self) -> bool {
        self.running.read_untracked().iter().any(|entry| entry.is_scan)
    }

    pub(super) fn are_over(self) -> bool {
        self.running.read_untracked().is_empty()
    }

    pub(super) fn on_report(self, id: JobId, report: Report) {
        let handler = |running: &Vec<Entry>| {
            running.iter().find(|entry| entry.id == id).map(|entry| Rc::clone(&entry.on_report))
        };
        if let Some(on_report) = untrack(|| self.running.with(handler)) {
            on_report(report);
        }
    }

    pub(super) fn on_ended(self, id: JobId, ending: Ending) {
        let ended: Vec<Entry> =
            self.running.write().extract_if(.., |entry| entry.id == id).collect();
        for Entry { runner, .. } in ended {
            if runner.current.get_untracked() == Some(id) {
                runner.current.set(None);
            }
            if let Ending::Refused(refusal) = &ending {
                runner.forget_restart();
                runner.hindrance.set(Some(Hindrance::Refused(refusal.clone())));
            }
        }
    }

    pub(super) fn on_opened(self, resume: bool) {
        let standing = std::mem::take(&mut *self.standing.write());
        standing.iter().filter(|_| resume).for_each(|job| (job.restart)());
    }

    pub(super) fn on_closed(self) {
        let ended = std::mem::take(&mut *self.running.write());
        ended.iter().for_each(|entry| entry.runner.current.set(None));
    }
}

/// A view's handle on one job at a time.
#[derive(Clone, Copy)]
pub struct Runner {
    connection: Connection,
    current: RwSignal<Option<JobId>>,
    hindrance: RwSignal<Option<Hindrance>>,
    activity: RwSignal<Option<fn() -> String>>,
}

impl Runner {
    pub fn new() -> Self {
        let connection = expect_context::<Connection>();
        let hindrance = RwSignal::new(None);
        // What stood in the way is likely gone once the connection or the lock has changed.
        effect(move || {
            connection.phase.track();
            connection.writes_allowed.track();
            hindrance.set(None);
        });
        Self { connection, current: RwSignal::new(None), hindrance, activity: RwSignal::new(None) }
    }

    pub fn is_running(self) -> bool {
        self.current.read().is_some()
    }

    /// Whether no job is running. If one is, that becomes the hindrance.
    pub fn require_idle(self) -> bool {
        let is_idle = self.current.get_untracked().is_none();
        self.hindrance.set((!is_idle).then_some(Hindrance::Busy));
        is_idle
    }

    /// Why the last job did not run, in words.
    pub fn hindrance(self) -> Signal<Option<String>> {
        Signal::derive(move || self.hindrance.read().as_ref().map(Hindrance::words))
    }

    /// Starts `job` beside any earlier one. Returns whether it went to the engine.
    pub fn start(self, job: Job, on_report: impl Fn(Report) + 'static) -> bool {
        self.launch(job, Command::Start, Rc::new(on_report))
    }

    /// As [`Self::start`], for a job whose broadcast or reset the user has just confirmed.
    pub fn start_confirmed(self, job: Job, on_report: impl Fn(Report) + 'static) -> bool {
        self.launch(job, Command::StartConfirmed, Rc::new(on_report))
    }

    /// Shows the present job in the top bar of every view.
    pub fn show_as(self, activity: fn() -> String) {
        self.activity.set(Some(activity));
    }

    /// Has `restart` called if the user resumes after an unplugging. Only for jobs that only read.
    pub fn resume_with(self, restart: impl Fn() + 'static) {
        self.connection
            .jobs
            .standing
            .write()
            .push(Standing { runner: self, restart: Rc::new(restart) });
    }

    pub fn tell(self, input: Input) {
        if let Some(id) = self.current.get_untracked() {
            self.connection.command(Command::Tell(id, input));
        }
    }

    pub fn stop(self) {
        self.forget_restart();
        if let Some(id) = self.current.get_untracked() {
            self.connection.command(Command::Stop(id));
        }
    }

    /// Stops the job and ignores whatever it still reports. Not for writes, whose outcome matters.
    pub fn discard(self) {
        self.stop();
        let id = self.current.try_update(Option::take).flatten();
        self.connection.jobs.running.write().retain(|entry| Some(entry.id) != id);
    }

    fn forget_restart(self) {
        self.connection.jobs.standing.write().retain(|job| job.runner.current != self.current);
    }

    fn launch(
        self,
        job: Job,
        command: fn(JobId, Job) -> Command,
        on_report: Rc<dyn Fn(Report)>,
    ) -> bool {
        let hindrance = self.connection.apply_settings().err();
        self.hindrance.set(hindrance.clone());
        if hindrance.is_some() {
            return false;
        }
        let jobs = self.connection.jobs;
        *jobs.last_id.write_value() += 1;
        let id = JobId(jobs.last_id.get_value());
        self.current.set(Some(id));
        self.activity.set(None);
        jobs.running.write().push(Entry {
            id,
            runner: self,
            on_report,
            is_scan: matches!(job, Job::Scan(_) | Job::ScanRanges(_)),
        });
        self.connection.command(command(id, job));
        true
    }
}
