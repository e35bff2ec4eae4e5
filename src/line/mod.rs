//! The serial line below any protocol: time, settings, echo and traffic records.

mod echo;
mod record;
mod settings;
mod time;

pub use echo::{EchoKnowledge, EchoSetting};
pub use record::{Counters, Direction, Kind, LineError, Protocol, Record};
pub use settings::{Baud, CharacterFrame, LineSettings, Parity};
pub use time::Instant;

pub(crate) use echo::Echo;
pub(crate) use time::{earliest, millis};
