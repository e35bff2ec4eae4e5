//! The fewest switch codes that lead from one set of settings to another.

use super::codes::{ABOUT_65_S, B730_WATCHDOGS, BAUD_RATES, CHARACTERS, LONGEST_WATCHDOG};
use super::{Coupler, CouplerSettings, PartialFrame, Setting, Switches};
use crate::device::remark::listed;
use crate::device::{Remark, remark};
use crate::line::Baud;
use crate::protocol::modbus::RequestError;

/// A switch position, and what a power-on in that position stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Where the switches stand.
    pub switches: Switches,
    /// What is stored.
    pub setting: Setting,
}

/// The way to the wanted settings.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The codes in the order in which they are dialled, each with a power cycle.
    pub steps: Vec<Step>,
    /// The settings afterwards.
    pub result: CouplerSettings,
}

impl Plan {
    /// Whether it goes by the factory settings, which also undoes whatever KS2000 has set.
    pub fn resets(&self) -> bool {
        self.steps.iter().any(|step| step.setting == Setting::Factory)
    }
}

impl Coupler {
    /// The shortest plan that is right whatever the unknown parts of `present` are.
    ///
    /// What `wanted` leaves open stays as it is. With `may_reset`, the plan starts from the factory
    /// settings where that saves a step.
    pub fn plan(
        self,
        present: &CouplerSettings,
        wanted: &CouplerSettings,
        may_reset: bool,
    ) -> Result<Plan, Remark> {
        let wanted = self.dialable(wanted)?;
        let result = CouplerSettings {
            baud: wanted.baud.or(present.baud),
            frame: wanted.frame.or(present.frame),
            mode: wanted.mode.or(present.mode),
            watchdog: wanted.watchdog.or(present.watchdog),
            end_of_frame: wanted.end_of_frame.or(present.end_of_frame),
        };
        if result.setup().is_some_and(|setup| !setup.is_workable()) {
            return Err(Remark::of(&RequestError::RtuNeedsEightBits));
        }
        let (codes, goal) = (self.codes(), self.parts(&result));
        let direct = self.search(present, &goal);
        let reset = codes.iter().find(|step| step.setting == Setting::Factory);
        let by_reset = reset.filter(|_| may_reset).and_then(|&reset| {
            Some([vec![reset], self.search(&CouplerSettings::factory(), &goal)?].concat())
        });
        let steps = direct.into_iter().chain(by_reset).min_by_key(Vec::len).ok_or_else(|| {
            remark!(
                "No switch codes lead to these settings.",
                "Keine Schaltercodes führen zu diesen Einstellungen.",
            )
        })?;
        Ok(Plan { steps, result })
    }

    /// The watchdog time nearest to `time` that the switches give. Only 0 gives "off".
    pub fn nearest_watchdog(self, time: u16) -> u16 {
        let times: Vec<u16> = match self {
            Self::B730 => B730_WATCHDOGS.into(),
            Self::Bk7300 => (0..=9900).step_by(100).collect(),
        };
        // Of two that are equally near, the longer one is the less likely to stop a machine.
        let candidates = times.into_iter().rev().filter(|&other| (other == 0) == (time == 0));
        candidates.min_by_key(|other| other.abs_diff(time)).unwrap_or(time)
    }

    fn dialable(self, wanted: &CouplerSettings) -> Result<CouplerSettings, Remark> {
        let mut wanted = *wanted;
        wanted.baud.map(baud_index).transpose()?;
        wanted.frame.map(check_frame).transpose()?;
        if let Some(time) = wanted.watchdog {
            let nearest = self.nearest_watchdog(time);
            let is_about_65_s = nearest == LONGEST_WATCHDOG && time >= ABOUT_65_S;
            if nearest != time && !is_about_65_s {
                return Err(remark!(
                    "No switch code gives a watchdog of {time} ms. The nearest is {nearest} ms. For the exact time, write it to register 0x1120 before the first write to an output.",
                    "Kein Schaltercode ergibt einen Watchdog von {time} ms. Am nächsten liegt {nearest} ms. Die genaue Zeit lässt sich vor dem ersten Schreiben auf einen Ausgang in Register 0x1120 schreiben.",
                ));
            }
            wanted.watchdog = Some(nearest);
        }
        Ok(wanted)
    }

    /// Breadth first, in the order of the codes, which puts a frame before its stop bits.
    fn search(self, from: &CouplerSettings, goal: &Parts) -> Option<Vec<Step>> {
        let helps = |step: &Step| {
            let stored = after(Parts::default(), step.setting);
            stored.iter().zip(goal).any(|(stored, wanted)| stored.is_some() && stored == wanted)
        };
        let codes: Vec<Step> = self.codes().into_iter().filter(helps).collect();
        let mut reached = vec![(self.parts(from), Vec::new())];
        for index in 0.. {
            let (parts, steps) = reached.get(index)?.clone();
            if parts == *goal {
                return Some(steps);
            }
            for &step in &codes {
                let next = after(parts, step.setting);
                if reached.iter().all(|(other, _)| *other != next) {
                    reached.push((next, [&steps[..], &[step]].concat()));
                }
            }
        }
        None
    }

    fn parts(self, settings: &CouplerSettings) -> Parts {
        let frame = settings.frame;
        let mut known = vec![
            settings.baud.map(Setting::Baud),
            frame.map(|frame| Setting::Character(frame.character.0, frame.character.1)),
            frame.and_then(|frame| frame.stop_bits).map(Setting::StopBits),
            settings.mode.map(Setting::Mode),
        ];
        known.extend(match (self, settings.watchdog_digits()) {
            (Self::Bk7300, Some((seconds, tenths))) => {
                [Some(Setting::WatchdogSeconds(seconds)), Some(Setting::WatchdogTenths(tenths))]
            }
            _ => [settings.watchdog.map(Setting::Watchdog), None],
        });
        known.push(settings.end_of_frame.filter(|_| self == Self::Bk7300).map(Setting::EndOfFrame));
        known.into_iter().flatten().fold(Parts::default(), after)
    }
}

/// Each part of the settings that a code can change on its own, or `None` while it is unknown.
type Parts = [Option<Setting>; 7];

fn after(mut parts: Parts, setting: Setting) -> Parts {
    let slots = match setting {
        Setting::Baud(_) => 0..1,
        Setting::Character(..) => 1..2,
        Setting::StopBits(_) => 2..3,
        Setting::Mode(_) => 3..4,
        Setting::Watchdog(_) => 4..6,
        Setting::WatchdogSeconds(_) => 4..5,
        Setting::WatchdogTenths(_) => 5..6,
        Setting::EndOfFrame(_) => 6..7,
        // It can only be the first step, so the search never takes it.
        Setting::Factory => 0..0,
        Setting::Frame(frame) => {
            parts = after(parts, Setting::Character(frame.data_bits(), frame.parity()));
            return after(parts, Setting::StopBits(frame.stop_bits()));
        }
    };
    parts[slots].fill(Some(setting));
    parts
}

pub(super) fn baud_index(baud: Baud) -> Result<usize, Remark> {
    BAUD_RATES.iter().position(|&rate| rate == baud.get()).ok_or_else(|| {
        let rates = listed(BAUD_RATES.iter().rev());
        remark!(
            "This device does not support {baud} baud. Use one of: {rates}.",
            "Dieses Gerät unterstützt {baud} Baud nicht. Möglich sind: {rates}.",
        )
    })
}

pub(super) fn check_frame(frame: PartialFrame) -> Result<(), Remark> {
    CHARACTERS.contains(&frame.character).then_some(()).ok_or_else(|| {
        remark!(
            "This device does not support {frame}: 7 data bits need even or odd parity.",
            "Dieses Gerät unterstützt {frame} nicht: 7 Datenbits brauchen gerade oder ungerade Parität.",
        )
    })
}
