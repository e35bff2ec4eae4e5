//! The control and status word of a KL6031 or KL6041, from the master's side.
//!
//! Both directions use toggles, so sending the same outputs twice changes nothing. That is what
//! makes the tunnel safe against lost Modbus replies.

use crate::device::station::Window;
use crate::device::station::control::REGISTER_MODE;
use crate::device::station::serial::{
    BUFFER_FULL, INIT, RECEIVE, SEND_BUFFER, SEND_CONTINUOUS, TRANSMIT, length_of, with_length,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Initialising,
    /// Waiting for the terminal to take back the acknowledgement that initialising and sending share.
    Releasing,
    Running,
    SendingBuffer,
}

#[derive(Debug)]
pub(in crate::job::station) struct Handshake {
    input: Window,
    output: Window,
    /// R34.6: bytes collect in the terminal until they are released in one piece.
    continuous: bool,
    stage: Stage,
    toggles: u16,
    offered: Vec<u8>,
    /// Whether the terminal has taken what was last offered.
    is_taken: bool,
    collected: usize,
    pub buffer_full: bool,
}

impl Handshake {
    pub fn new(input: Window, output: Window, continuous: bool) -> Self {
        Self {
            input: input.rebased(),
            output: output.rebased(),
            continuous,
            stage: Stage::Initialising,
            toggles: 0,
            offered: Vec::new(),
            is_taken: true,
            collected: 0,
            buffer_full: false,
        }
    }

    pub fn is_initialising(&self) -> bool {
        self.stage == Stage::Initialising
    }

    /// Whether the terminal owes us no acknowledgement.
    pub fn is_at_rest(&self) -> bool {
        self.stage == Stage::Running && self.is_taken && self.collected == 0
    }

    /// The terminal's registers in the output image, as they should be now.
    pub fn outputs(&self) -> Vec<u16> {
        let request = match self.stage {
            Stage::Initialising => INIT,
            Stage::SendingBuffer => SEND_CONTINUOUS,
            Stage::Releasing | Stage::Running => 0,
        };
        let mut words = vec![0; self.output.words().len()];
        self.output.write_control(
            &mut words,
            with_length(self.output, self.toggles | request, self.offered.len()),
        );
        self.output.write_data(&mut words, &self.offered);
        words
    }

    /// Takes the terminal's registers in the input image, and returns any newly received bytes.
    pub fn handle_inputs(&mut self, words: &[u16]) -> Vec<u8> {
        let Some(status) =
            self.input.read_control(words).filter(|status| status & REGISTER_MODE == 0)
        else {
            return Vec::new();
        };
        self.stage = match (self.stage, status & INIT != 0) {
            (Stage::Initialising | Stage::SendingBuffer, true) => Stage::Releasing,
            (Stage::Releasing, false) => Stage::Running,
            (stage, _) => stage,
        };
        if self.is_initialising() || self.stage == Stage::Releasing {
            return Vec::new();
        }
        self.buffer_full = status & BUFFER_FULL != 0;
        self.is_taken = (status ^ self.toggles) & TRANSMIT == 0;
        if (status ^ self.toggles) & RECEIVE == 0 {
            return Vec::new();
        }
        self.toggles ^= RECEIVE;
        self.input.read_data(words, length_of(self.input, status))
    }

    /// Offers the terminal the start of `waiting` if it is ready, and returns how much that was.
    pub fn offer(&mut self, waiting: &[u8]) -> usize {
        if self.stage != Stage::Running || !self.is_taken {
            return 0;
        }
        let count = waiting.len().min(self.output.data_bytes()).min(SEND_BUFFER - self.collected);
        if count > 0 {
            self.offered = waiting[..count].to_vec();
            self.toggles ^= TRANSMIT;
            self.is_taken = false;
            self.collected += if self.continuous { count } else { 0 };
        } else if self.collected > 0 {
            (self.stage, self.collected) = (Stage::SendingBuffer, 0);
        }
        count
    }
}
