//! What is known about each device, stated once as data.
//!
//! Forms, switch plans, decoders and the demo's models all read these tables.

mod bus_plan;
mod coupler;
pub mod cp040;
pub mod kl60x1;
mod marking;
mod remark;
pub mod station;
mod wiring;

pub use bus_plan::{BusPlan, Node, NodeKind, Presence};
pub use coupler::{
    Coupler, CouplerSettings, FlashParameter, PartialFrame, Plan, Position, Setting, Step,
    Switches, Table100,
};
pub use marking::decode_marking;
pub use remark::Remark;
pub use wiring::{Connector, Pin, Shape};

pub(crate) use remark::remark;
