//! The traffic dock that every view shares.

mod dock;
mod list;
mod log;

pub use dock::{Dock, traffic_dock};
pub use log::TrafficLog;
