mod jobs;
pub(crate) mod rig;
mod safety;
mod scan;
mod station;
mod terminal;
