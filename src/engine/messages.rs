use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::job::{Input, Job, Refusal, Report};
use crate::line::{EchoKnowledge, LineSettings, Record};
use crate::protocol::modbus::Setup;
use crate::sim::{DemoAction, DemoPanel};
use crate::terminal;

/// The caller's name for a job. Use each only once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct JobId(pub u32);

/// What the engine is told to do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// Changes the set-up, after the exchange that is under way.
    Configure(Setup),
    /// Opens or closes the write lock, which starts closed.
    AllowWrites(bool),
    /// Starts a job. Jobs take turns on the line.
    Start(JobId, Job),
    /// Starts a job whose broadcasts or resets the user has confirmed.
    StartConfirmed(JobId, Job),
    /// Tells a running job something.
    Tell(JobId, Input),
    /// Stops a job. A write that is already on the wire is still reported, and a job that has
    /// forced an output or unlocked a terminal first puts that right.
    Stop(JobId),
    /// Stops every job, and closes the terminal session.
    StopAll,
    /// The user knows of the other master, and wants to send regardless.
    ShareLine,
    /// Works a switch on the demo bus. A real line ignores it.
    Operate(DemoAction),
    /// Stops every job and gives the line to a terminal session, until the next job is started.
    /// A session that already has this configuration goes on undisturbed.
    OpenTerminal(terminal::Config),
    /// A command for the terminal session.
    Terminal(terminal::Command),
    /// Closes the terminal session.
    CloseTerminal,
}

/// What the engine tells.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Event {
    /// An entry for the traffic log.
    Traffic(Record),
    /// News from a job.
    Report(JobId, Report),
    /// A job is over. Each job ends exactly once.
    Ended(JobId, Ending),
    /// The status has changed.
    Status(Status),
    /// The fronts of the demo bus's devices have changed.
    Panels(Vec<DemoPanel>),
    /// News from the terminal session.
    Terminal(terminal::Event),
}

/// How a job ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Ending {
    /// It ran to its end.
    Finished,
    /// It was stopped, or the line was closed.
    Stopped,
    /// The engine would not send its telegram.
    Refused(Refusal),
}

/// The state of the line that every view shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// What is known about the adapter's echo.
    pub echo: EchoKnowledge,
    /// Whether another master has been heard lately.
    pub other_master: bool,
    /// Whether jobs are held back for that, until [`Command::ShareLine`].
    pub holding_back: bool,
}

/// What the engine needs done with the port, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Write these bytes.
    Write(Vec<u8>),
    /// Reopen the port with these settings, then call [`Engine::handle_reopened`](super::Engine::handle_reopened).
    Reopen(LineSettings),
    /// Hold the line low for this long, once all that was written has left.
    Break(Duration),
}
