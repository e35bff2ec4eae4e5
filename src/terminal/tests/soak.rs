//! Two 3964R ends on a faulty line.

use std::collections::VecDeque;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::bench::{Bench, bytes, p3964};
use super::p3964::BLOCKS;
use crate::line::{EchoSetting, Instant, earliest, millis};
use crate::terminal::*;

const JOBS_AN_END: usize = 5000;

struct End {
    bench: Bench,
    echoes: bool,
    /// The bytes on their way to this end, by the time of their arrival.
    arriving: VecDeque<(Instant, u8)>,
    sends_from: Instant,
    /// How many more of its bytes pass unharmed. Always more than a block has.
    unharmed: usize,
    next_job_at: Option<Instant>,
    jobs: Vec<Vec<u8>>,
    outcomes: Vec<Outcome>,
    /// The partner's jobs that have arrived here, by number.
    delivered: Vec<usize>,
}

struct Soak {
    ends: [End; 2],
    dice: TestRng,
    now: Instant,
    /// Losses, bit flips and conflicts.
    counts: [usize; 3],
}

impl Soak {
    fn new(seed: u8, echo: EchoSetting) -> Self {
        let end = |priority| End {
            bench: Bench::with_echo(p3964(true, priority), echo),
            echoes: echo == EchoSetting::On,
            arriving: VecDeque::new(),
            sends_from: Instant::default(),
            unharmed: 0,
            next_job_at: Some(Instant::from_micros(1_000_000)),
            jobs: Vec::new(),
            outcomes: Vec::new(),
            delivered: Vec::new(),
        };
        let dice = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        Self {
            ends: [end(Priority::Low), end(Priority::High)],
            dice,
            now: Instant::default(),
            counts: [0; 3],
        }
    }

    fn roll(&mut self, bound: usize) -> usize {
        self.dice.next_u32() as usize % bound
    }

    fn next_event(&self) -> Option<Instant> {
        let times = |end: &End| {
            [end.bench.session.deadline(), end.next_job_at, end.arriving.front().map(|next| next.0)]
        };
        earliest(self.ends.iter().flat_map(times))
    }

    /// A number and then data that are rich in control characters.
    fn new_job(&mut self, number: usize) -> Vec<u8> {
        let mut data = format!("{number:04}").into_bytes();
        for _ in 0..self.roll(40) {
            data.push([0x00, 0x02, 0x03, 0x10, 0x11, 0x15, self.roll(256) as u8][self.roll(7)]);
        }
        data
    }

    fn step(&mut self, side: usize) {
        let now = self.now;
        if self.ends[side].next_job_at.take_if(|due| *due <= now).is_some() {
            let data = self.new_job(self.ends[side].jobs.len());
            self.ends[side].bench.advance_to(now);
            self.ends[side].bench.command(Command::Send(data.clone()));
            self.ends[side].jobs.push(data);
        }
        let end = &mut self.ends[side];
        end.bench.advance_to(now);
        while end.arriving.front().is_some_and(|(at, _)| *at <= now) {
            let (_, byte) = end.arriving.pop_front().unwrap();
            end.bench.hear_bytes(&[byte]);
        }
        for byte in std::mem::take(&mut end.bench.written) {
            self.carry(side, byte);
        }
        self.judge(side);
    }

    fn carry(&mut self, side: usize, byte: u8) {
        let at = self.ends[side].sends_from.max(self.now) + millis(1);
        self.ends[side].sends_from = at;
        let mut deliver = Some(byte);
        match self.ends[side].unharmed.checked_sub(1) {
            Some(rest) => self.ends[side].unharmed = rest,
            None => {
                // A lost 00 leaves the BCC as it was: see `the_bcc_cannot_see_a_lost_zero`.
                let is_lost = byte != 0 && self.roll(2) == 0;
                deliver = (!is_lost).then(|| byte ^ 1 << self.roll(8));
                self.counts[usize::from(!is_lost)] += 1;
                self.ends[side].unharmed = 100 + self.roll(100);
            }
        }
        // Every ten minutes the cable is out for longer than all attempts last.
        let is_unplugged = at.as_micros() / 1_000_000 % 600 >= 580;
        let echo = self.ends[side].echoes.then_some(byte);
        for (side, byte) in [(1 - side, deliver.filter(|_| !is_unplugged)), (side, echo)] {
            let arriving = &mut self.ends[side].arriving;
            let place = arriving.partition_point(|(other, _)| *other <= at);
            byte.into_iter().for_each(|byte| arriving.insert(place, (at, byte)));
        }
    }

    fn judge(&mut self, side: usize) {
        for (_, data) in self.ends[side].bench.telegrams() {
            let number = self.ends[1 - side].jobs.iter().rposition(|job| *job == data);
            self.ends[side]
                .delivered
                .push(number.unwrap_or_else(|| panic!("damaged: {data:02X?}")));
        }
        let pause = millis([0, 0, 1, 30][self.roll(4)]);
        let end = &mut self.ends[side];
        end.bench.records.clear();
        for event in end.bench.events.drain(..) {
            match event {
                Event::Rung(Rung { step: Step::Conflict, .. }) => self.counts[2] += 1,
                Event::Outcome(outcome) => {
                    end.outcomes.push(outcome);
                    end.next_job_at = (end.jobs.len() < JOBS_AN_END).then_some(self.now + pause);
                }
                _ => {}
            }
        }
    }
}

#[test]
fn ten_thousand_jobs_all_end_and_none_arrives_damaged() {
    for (seed, echo) in [(1, EchoSetting::Off), (2, EchoSetting::On), (3, EchoSetting::Auto)] {
        let mut soak = Soak::new(seed, echo);
        while let Some(due) = soak.next_event() {
            soak.now = soak.now.max(due);
            assert!(soak.now < Instant::default() + millis(86_400_000), "a job hangs");
            (0..2).for_each(|side| soak.step(side));
        }
        assert!(soak.counts.iter().all(|count| *count > 500), "{:?}", soak.counts);
        let mut failed = 0;
        for (end, partner) in [(&soak.ends[0], &soak.ends[1]), (&soak.ends[1], &soak.ends[0])] {
            assert_eq!(end.outcomes.len(), JOBS_AN_END);
            assert!(partner.delivered.is_sorted());
            for (number, outcome) in end.outcomes.iter().enumerate() {
                match outcome {
                    Outcome::Acknowledged(..) => {
                        assert!(
                            partner.delivered.binary_search(&number).is_ok(),
                            "{echo:?}: job {number} is lost"
                        );
                    }
                    Outcome::Failed(_) => failed += 1,
                    other => panic!("{other:?}"),
                }
            }
        }
        assert!((1..100).contains(&failed), "{failed} jobs failed");
    }
}

fn receive(block: &[u8]) -> Vec<(Condition, Vec<u8>)> {
    let mut bench = Bench::new(p3964(true, Priority::Low));
    bench.hear("02");
    for byte in block {
        bench.advance(1);
        bench.hear_bytes(&[*byte]);
    }
    bench.advance(1000);
    bench.telegrams()
}

#[test]
fn no_flipped_bit_and_no_lost_byte_gets_a_block_through() {
    // With its 11 flipped to 10, the last one begins with a sound block.
    let blocks = BLOCKS.iter().map(|(_, block)| *block).chain(["41 11 03 52 42 10 03 50"]);
    for block in blocks.map(bytes) {
        assert_eq!(receive(&block).len(), 1);
        for place in 0..block.len() {
            for bit in 0..8 {
                let mut flipped = block.clone();
                flipped[place] ^= 1 << bit;
                assert_eq!(receive(&flipped), [], "{flipped:02X?}");
            }
            let mut shortened = block.clone();
            if shortened.remove(place) != 0 {
                assert_eq!(receive(&shortened), [], "{shortened:02X?}");
            }
        }
    }
}

/// No receiver can do better: what arrives is the sound block of other data.
#[test]
fn the_bcc_cannot_see_a_lost_zero() {
    assert_eq!(receive(&bytes("EE 00 10 03 FD")), [(Condition::Complete, bytes("EE 00"))]);
}
