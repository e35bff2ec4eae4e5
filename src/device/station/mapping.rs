//! Where the bytes of a complex channel lie.
//!
//! Offsets count bytes from the start of an image. An even one is the low byte of its register.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The image size at which a serial terminal has a control word in place of a control byte.
const LARGE_IMAGE: u8 = 22;

/// The coupler's mapping options. The default is compact, Intel and unaligned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mapping {
    /// Analog channels have their control and status bytes, and so appear in both images.
    pub complete: bool,
    /// Data bytes are swapped in pairs.
    pub motorola: bool,
    /// A spare byte follows each control byte, so that the data start on a word.
    pub aligned: bool,
}

/// One channel's bytes in an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Window {
    start: u16,
    data_bytes: u8,
    has_control: bool,
    mapping: Mapping,
}

impl Window {
    pub(crate) const fn new(
        start: u16,
        data_bytes: u8,
        has_control: bool,
        mapping: Mapping,
    ) -> Self {
        Self { start, data_bytes, has_control, mapping }
    }

    pub(crate) const fn data_bytes(self) -> usize {
        self.data_bytes as usize
    }

    pub(crate) const fn has_control_word(self) -> bool {
        self.data_bytes == LARGE_IMAGE
    }

    /// The offset of the control or status byte, if it is mapped.
    pub(crate) fn control(self) -> Option<usize> {
        self.has_control.then_some(self.start.into())
    }

    /// The offset of data byte `index`.
    pub(crate) fn data(self, index: usize) -> usize {
        // In the unaligned 3-byte image, the odd byte out has no partner to swap with.
        let is_unpaired = self.header() == 1 && self.data_bytes == 3 && index == 2;
        let index = if self.mapping.motorola && !is_unpaired { index ^ 1 } else { index };
        usize::from(self.start) + self.header() + index
    }

    /// The offset just behind the channel.
    pub(crate) fn end(self) -> u16 {
        let last =
            (0..self.data_bytes()).map(|index| self.data(index)).max().unwrap_or(self.start.into());
        let end = last as u16 + 1;
        if self.mapping.aligned { end.next_multiple_of(2) } else { end }
    }

    /// The registers that it touches, counted from the start of the image.
    pub(crate) fn words(self) -> Range<u16> {
        self.start / 2..self.end().div_ceil(2)
    }

    /// The same channel, with offsets counted from its first register.
    pub(crate) const fn rebased(self) -> Self {
        Self { start: self.start % 2, ..self }
    }

    pub(crate) fn read_word(self, image: &[u16]) -> Option<u16> {
        Some(u16::from_le_bytes([byte_at(image, self.data(0))?, byte_at(image, self.data(1))?]))
    }

    pub(crate) fn write_word(self, image: &mut [u16], value: u16) {
        self.write_data(image, &value.to_le_bytes());
    }

    pub(crate) fn read_data(self, image: &[u16], count: usize) -> Vec<u8> {
        (0..count.min(self.data_bytes()))
            .filter_map(|index| byte_at(image, self.data(index)))
            .collect()
    }

    pub(crate) fn write_data(self, image: &mut [u16], data: &[u8]) {
        for (index, &byte) in data.iter().enumerate().take(self.data_bytes()) {
            set_byte(image, self.data(index), byte);
        }
    }

    /// The control or status byte, or the word in the 22-byte image.
    pub(crate) fn read_control(self, image: &[u16]) -> Option<u16> {
        let low = self.control()?;
        let high = if self.has_control_word() { byte_at(image, low + 1)? } else { 0 };
        Some(u16::from_le_bytes([byte_at(image, low)?, high]))
    }

    pub(crate) fn write_control(self, image: &mut [u16], control: u16) {
        let Some(offset) = self.control() else { return };
        let [low, high] = control.to_le_bytes();
        set_byte(image, offset, low);
        if self.has_control_word() {
            set_byte(image, offset + 1, high);
        }
    }

    fn header(self) -> usize {
        match self.has_control {
            true if self.mapping.aligned || self.has_control_word() => 2,
            true => 1,
            false => 0,
        }
    }
}

fn byte_at(image: &[u16], offset: usize) -> Option<u8> {
    Some(image.get(offset / 2)?.to_le_bytes()[offset % 2])
}

fn set_byte(image: &mut [u16], offset: usize, byte: u8) {
    if let Some(word) = image.get_mut(offset / 2) {
        let mut bytes = word.to_le_bytes();
        bytes[offset % 2] = byte;
        *word = u16::from_le_bytes(bytes);
    }
}
