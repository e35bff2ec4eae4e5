//! The tasks against the station model, with the test in the engine's place and dropping replies.
//! How they share a line with other jobs is tested in `engine`.

mod bench;
mod registers;
mod tunnel;
