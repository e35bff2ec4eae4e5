//! Work on a Beckhoff station: watching, forcing, its watchdog, registers and the serial tunnel.

mod access;
mod coupler;
mod fault;
mod force;
mod link;
mod registers;
mod tunnel;
mod watch;

#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use access::{RegisterPath, RegisterTarget};
pub use fault::StationFault;
pub use force::can_keep_alive;
pub use tunnel::{TunnelSetup, TunnelStatus};

use super::{Bus, Refusal};
use crate::device::station::{Identity, Place, Snapshot};
use crate::protocol::modbus::Unit;
use crate::terminal;
use fault::Abort;
use link::Link;

/// One piece of work on the station at `unit`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StationJob {
    unit: Unit,
    task: StationTask,
}

/// What a [`StationJob`] does. All that writes process data or the PLC interface arms the
/// watchdog, and so belongs beside a running [`StationTask::Force`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StationTask {
    /// Identifies the station, then reads its image until stopped. It only reads.
    Watch,
    /// Keeps the watchdog alive, and sets outputs as [`StationInput::Force`] asks.
    /// When stopped, it sets those outputs to 0.
    Force(Identity),
    /// Clears a tripped watchdog. On a BK7300 that is a restart, which has to be confirmed.
    Recover(Identity),
    /// Sets the watchdog's time in ms and, on a Box, whether any telegram feeds it.
    SetWatchdog(u16, Option<bool>),
    /// Has some words sent back by function 8.
    EchoTest,
    /// Reads the counters of function 8.
    ReadCounters,
    /// Clears them. It has to be confirmed.
    ClearCounters,
    /// Restarts the coupler. It has to be confirmed.
    Restart,
    /// Reads this many entries of this table of the coupler. Table 9 ends at its first 0.
    ReadTable(u8, u8),
    /// Reads these registers.
    ReadRegisters(RegisterTarget, Vec<u8>),
    /// Unlocks, writes and reads back these registers, and locks again whatever happens.
    WriteRegisters(RegisterTarget, Vec<(u8, u16)>),
    /// Restores a terminal's factory settings. It has to be confirmed.
    RestoreFactory(RegisterTarget),
    /// Runs a terminal session through a KL6031 or KL6041 until stopped.
    Tunnel(TunnelSetup),
}

/// What a running [`StationJob`] is told.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StationInput {
    /// Sets this output to this value.
    Force(Place, u16),
    /// A command for the session in the tunnel.
    Terminal(terminal::Command),
}

/// What a [`StationJob`] has to tell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StationReport {
    /// What the coupler says about itself, whenever that changes.
    Identity(Identity),
    /// The process image.
    Image(Snapshot),
    /// Something failed. Only watching, forcing and the tunnel go on after one.
    Fault(StationFault),
    /// The task has done all that it was to do.
    Done,
    /// This sub-function of function 8 gave this count, or was refused.
    Counter(u16, Option<u16>),
    /// The entries of this table of the coupler.
    Table(u8, Vec<u16>),
    /// This register holds this value.
    Register(u8, u16),
    /// The state of the tunnel.
    Tunnel(TunnelStatus),
    /// News from the session in the tunnel.
    Terminal(terminal::Event),
}

impl StationJob {
    /// A job for the station at `unit`.
    pub const fn new(unit: Unit, task: StationTask) -> Self {
        Self { unit, task }
    }

    /// Whether it has to put something back when it is stopped.
    pub(super) const fn cleans_up(&self) -> bool {
        use StationTask::{Force, ReadRegisters, RestoreFactory, Tunnel, WriteRegisters};
        matches!(
            self.task,
            Force(_) | ReadRegisters(..) | WriteRegisters(..) | RestoreFactory(_) | Tunnel(_)
        )
    }

    pub(super) async fn run(self, bus: &Bus) -> Result<(), Refusal> {
        let link = Link::new(bus, self.unit);
        let ended = match self.task {
            StationTask::Watch => watch::run(&link).await,
            StationTask::Force(identity) => force::run(&link, &identity).await,
            StationTask::Recover(identity) if identity.is_box() => {
                coupler::reset_watchdog(&link).await
            }
            StationTask::Recover(_) | StationTask::Restart => coupler::restart(&link).await,
            StationTask::SetWatchdog(time, kind) => coupler::set_watchdog(&link, time, kind).await,
            StationTask::EchoTest => coupler::echo_test(&link).await,
            StationTask::ReadCounters => coupler::read_counters(&link).await,
            StationTask::ClearCounters => coupler::clear_counters(&link).await,
            StationTask::ReadTable(table, count) => {
                registers::read_table(&link, table, count).await
            }
            StationTask::ReadRegisters(target, numbers) => {
                registers::read(&link, target, &numbers).await
            }
            StationTask::WriteRegisters(target, writes) => {
                registers::write(&link, target, &writes).await
            }
            StationTask::RestoreFactory(target) => registers::restore_factory(&link, target).await,
            StationTask::Tunnel(setup) => tunnel::run(&link, setup).await,
        };
        match ended {
            Ok(()) => link.report(StationReport::Done),
            Err(Abort::Fault(fault)) => link.report(StationReport::Fault(fault)),
            Err(Abort::Refused(refusal)) => return Err(refusal),
            Err(Abort::Stopped) => {}
        }
        Ok(())
    }
}
