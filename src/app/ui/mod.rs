//! Controls and drawings that every view shares.

mod clock;
mod controls;
mod field;
mod file;
mod layout;
mod parse;
mod question;
mod slice;
mod telegram;
mod throttle;

pub use clock::{Clock, date_and_time, local_date, milliseconds, time_of_day, timestamp};
pub use controls::{
    alert, button, dismiss, focus_mistake, focus_soon, lamp, named_button, switch, tabs,
};
pub use field::Field;
pub use file::{
    Upload, blob_of, file_button, file_choice, read_part, save_file, save_parts, unreadable_file,
};
pub use layout::{area, banner, card, cell, empty, hint, note, table};
pub use parse::{choose, mode_options, optional, parse_on_off};
pub use question::{Questions, question_dialog};
pub use slice::{for_a_slice, next_turn};
pub use telegram::{marked, telegram};
pub use throttle::Throttle;
