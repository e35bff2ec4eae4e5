use std::time::Duration;

/// How often a device's transmissions go wrong, each in parts per thousand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Faults {
    pub lost: u16,
    pub late: u16,
    pub late_by: Duration,
    pub bit_flip: u16,
    /// A stray byte before and after, as when an unbiased line turns round.
    pub noise: u16,
}

impl Faults {
    /// What becomes of `bytes`, and how much later than meant.
    pub(super) fn apply(&self, mut bytes: Vec<u8>, dice: &mut Dice) -> Option<(Vec<u8>, Duration)> {
        if bytes.is_empty() || dice.chance(self.lost) {
            return None;
        }
        if dice.chance(self.bit_flip) {
            let index = dice.below(bytes.len());
            bytes[index] ^= 1 << dice.below(8);
        }
        if dice.chance(self.noise) {
            let mut stray = || [0x00, 0x00, 0xFF, 0xFE][dice.below(4)];
            bytes.insert(0, stray());
            bytes.push(stray());
        }
        Some((bytes, if dice.chance(self.late) { self.late_by } else { Duration::ZERO }))
    }
}

/// SplitMix64. A seed has to give the same run in every release, which library generators do not promise.
#[derive(Clone, Debug)]
pub(super) struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn chance(&mut self, per_thousand: u16) -> bool {
        per_thousand > 0 && self.below(1000) < per_thousand.into()
    }
}
