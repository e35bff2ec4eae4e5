use serde::{Deserialize, Serialize};

/// What a hand does to a device of the demo bus.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DemoAction {}

/// The front of a device of the demo bus.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemoPanel {}
