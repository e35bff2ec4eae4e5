//! Controls and drawings that every view shares.

mod clock;
mod controls;
mod field;
mod question;
mod telegram;

pub use clock::{Clock, milliseconds, time_of_day};
pub use controls::{alert, button, focus_soon, lamp, switch, tabs};
pub use field::Field;
pub use question::{Questions, question_dialog};
pub use telegram::telegram;
