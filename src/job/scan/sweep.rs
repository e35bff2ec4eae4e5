//! One run through a list of addresses at one setting.
//!
//! Each address gets only a short wait. A slow device is found all the same: its reply carries
//! its address, or it collides with a later request and the garble sends us back to ask slowly.

use std::collections::VecDeque;
use std::time::Duration;

use super::identify::identify;
use super::{Find, ScanJob, ScanRemark, ScanReport};
use crate::job::{Bus, Refusal};
use crate::line::{Instant, Kind, Record, millis};
use crate::protocol::modbus::{Exchange, Outcome, Query, Request, Setup, Table, Timing, Unit};

const QUICK_WAIT: Duration = millis(13);
/// The slowest device that a quick scan is sure to wait for.
const SLOW_WAIT: Duration = millis(220);
const THOROUGH_WAIT: Duration = millis(500);
/// For confirming a device whose reply has been seen, however slow it is.
const CONFIRM_WAIT: Duration = millis(2000);
/// How long to listen for a second device behind the first.
const LINGER: Duration = millis(70);
/// The most that an unbiased line adds to each telegram.
const TURNAROUND_NOISE: usize = 2;
/// The least that two colliding replies leave.
const COLLISION_NOISE: usize = 4;

/// Two registers make the reply longer than a request, so no later request can hide it whole.
const PROBE: Request = Request::Read { table: Table::Holding, address: 0, count: 2 };

/// The time for one silent address, and for listening after the last.
pub(super) fn pace(setup: Setup, thorough: bool) -> (Duration, Duration) {
    let wire = setup.line.wire_time(setup.mode.frame_length(5) + setup.mode.frame_length(6));
    let (wait, tail) =
        if thorough { (THOROUGH_WAIT, Duration::ZERO) } else { (QUICK_WAIT, SLOW_WAIT) };
    (wire + wait + setup.delay, tail)
}

pub(super) struct Sweep<'a> {
    job: &'a mut ScanJob,
    bus: &'a Bus,
    setup: Setup,
    /// Units whose reply could still come, and when they were asked.
    recent: VecDeque<(Unit, Instant)>,
    /// Units that have replied and are yet to be confirmed.
    leads: Vec<Unit>,
    /// Requests less replies, by unit. Below zero, two devices are answering.
    balance: [i8; 256],
    /// Unreadable bytes since they were last looked at.
    garble: usize,
    /// As much garble as means nothing on this line.
    noise_floor: usize,
}

impl<'a> Sweep<'a> {
    pub fn new(job: &'a mut ScanJob, bus: &'a Bus, setup: Setup) -> Self {
        bus.retune(setup);
        Self {
            job,
            bus,
            setup,
            recent: VecDeque::new(),
            leads: Vec::new(),
            balance: [0; 256],
            garble: 0,
            noise_floor: 0,
        }
    }

    /// `covered` is how many units lie before these, if this run counts towards the progress.
    pub async fn run(mut self, units: &[Unit], covered: Option<usize>) -> Result<(), Refusal> {
        let setup = self.setup;
        let wait = if self.job.thorough { THOROUGH_WAIT } else { QUICK_WAIT };
        for (index, &unit) in units.iter().enumerate() {
            if self.known(unit).is_none() {
                self.job.tell(self.bus, ScanReport::Asking(setup, unit));
                self.recent.push_back((unit, self.bus.now()));
                self.probe(unit, wait).await?;
                self.follow_up().await?;
            }
            // A resumed scan asks again those whose reply might have been on its way.
            let unsettled = self
                .recent
                .front()
                .and_then(|(oldest, _)| units.iter().position(|unit| unit == oldest));
            self.report_progress(covered, unsettled.unwrap_or(index));
        }
        if !self.recent.is_empty() {
            self.listen(pace(setup, self.job.thorough).1).await;
            self.follow_up().await?;
        }
        self.report_progress(covered, units.len());
        Ok(())
    }

    fn report_progress(&mut self, covered: Option<usize>, further: usize) {
        if let Some(covered) = covered {
            self.job.tell(self.bus, ScanReport::Covered(self.setup, covered + further));
        }
    }

    async fn follow_up(&mut self) -> Result<(), Refusal> {
        self.leads.retain(|unit| !self.job.finds.iter().any(|find| find.is_at(*unit, self.setup)));
        if self.garble > self.noise_floor || !self.leads.is_empty() {
            self.let_replies_land().await;
        }
        if self.garble > self.noise_floor {
            self.ask_recent_slowly().await?;
        }
        while let Some(unit) = self.leads.pop() {
            if self.known(unit).is_none() {
                self.confirm(unit).await?;
            }
        }
        self.garble = 0;
        let horizon = SLOW_WAIT + 2 * pace(self.setup, false).0;
        let now = self.bus.now();
        self.recent.retain(|(_, asked_at)| now - *asked_at < horizon);
        Ok(())
    }

    /// What follows must not collide with a slow neighbour's reply, or a second device's.
    async fn let_replies_land(&mut self) {
        let silent = self.recent.iter().rfind(|(unit, _)| !self.leads.contains(unit));
        let due = silent.map(|(_, asked_at)| *asked_at + pace(self.setup, false).0 + SLOW_WAIT);
        self.listen(due.map_or(LINGER, |due| LINGER.max(due - self.bus.now()))).await;
    }

    async fn ask_recent_slowly(&mut self) -> Result<(), Refusal> {
        let mut least_garble = usize::MAX;
        let wait = if self.job.thorough { THOROUGH_WAIT } else { SLOW_WAIT };
        // The oldest first: their replies were the longest overdue.
        for (unit, _) in std::mem::take(&mut self.recent) {
            if self.known(unit).is_some() || self.leads.contains(&unit) {
                continue;
            }
            self.garble = 0;
            self.probe(unit, wait).await?;
            least_garble = least_garble.min(self.garble);
            if self.garble >= COLLISION_NOISE && !self.leads.contains(&unit) {
                self.garble = 0;
                self.listen(SLOW_WAIT).await;
                if self.garble > 0 {
                    self.noise_floor = usize::MAX;
                    self.job.tell(self.bus, ScanReport::Noticed(ScanRemark::UnpromptedNoise));
                    return Ok(());
                }
                self.leads.push(unit);
            }
        }
        if least_garble <= TURNAROUND_NOISE {
            self.noise_floor = self.noise_floor.max(least_garble);
        }
        Ok(())
    }

    async fn confirm(&mut self, unit: Unit) -> Result<(), Refusal> {
        let was_heard = self.balance[usize::from(unit.0)] <= 0;
        let wait = if was_heard { CONFIRM_WAIT } else { THOROUGH_WAIT };
        let (mut answer, mut collisions) = (None, 0);
        // Earlier requests may have been lost, which must not hide a second reply now.
        self.balance[usize::from(unit.0)] = 0;
        for _ in 0..3 {
            self.garble = 0;
            let exchange = self.probe(unit, wait).await?;
            self.listen(LINGER).await;
            let collided = self.garble >= COLLISION_NOISE && self.noise_floor != usize::MAX;
            collisions += u8::from(collided);
            answer = is_answer(&exchange).then_some(exchange).or(answer);
            if answer.is_some() && !collided {
                break;
            }
        }
        let likely_duplicate = collisions == 3 || self.balance[usize::from(unit.0)] < 0;
        let response_time =
            answer.and_then(|answer| Some(answer.round_trip?.saturating_sub(answer.wire_time)));
        let confirmed = response_time.is_some();
        if !(confirmed || likely_duplicate || was_heard) {
            return Ok(());
        }
        let mut find = Find {
            unit,
            setup: self.setup,
            name: None,
            is_beckhoff: false,
            response_time,
            confirmed,
            likely_duplicate,
        };
        self.job.tell(self.bus, ScanReport::Found(find.clone()));
        if let Some(response_time) = response_time.filter(|_| !likely_duplicate) {
            (find.name, find.is_beckhoff) = identify(self.bus, unit, response_time).await?;
            // A second device that is too slow for the lingering has had its say by now.
            let is_surplus = |record: &Record| {
                record.kind == Kind::Unexpected
                    && self.setup.mode.unit_of(&record.bytes) == Some(unit)
            };
            find.likely_duplicate = self.bus.mailbox().overheard.iter().any(is_surplus);
            self.job.tell(self.bus, ScanReport::Found(find));
            self.take_overheard();
        }
        Ok(())
    }

    async fn probe(&mut self, unit: Unit, wait: Duration) -> Result<Exchange, Refusal> {
        let timing = Timing { hold_off: Duration::ZERO, ..Timing::new(wait, 0) };
        self.count(unit, 1);
        let exchange = self.bus.ask(Query::new(unit, PROBE, timing)).await?;
        self.take_overheard();
        Ok(exchange)
    }

    async fn listen(&mut self, duration: Duration) {
        self.bus.sleep_until(self.bus.now() + duration).await;
        self.take_overheard();
    }

    fn take_overheard(&mut self) {
        for record in self.bus.take_overheard() {
            match record.kind {
                Kind::Reply | Kind::Exception | Kind::Late | Kind::Doubtful | Kind::Unexpected => {
                    self.setup
                        .mode
                        .unit_of(&record.bytes)
                        .into_iter()
                        .for_each(|unit| self.on_reply(unit));
                }
                Kind::Noise | Kind::Damaged | Kind::LineError(_) => {
                    self.garble += record.bytes.len().max(1)
                }
                Kind::Echo => self.notice(ScanRemark::Echo),
                Kind::OtherRequest => self.notice(ScanRemark::OtherMaster),
                _ => {}
            }
        }
    }

    fn on_reply(&mut self, unit: Unit) {
        self.count(unit, -1);
        if self.job.units.contains(&unit.0) && !self.leads.contains(&unit) {
            self.leads.push(unit);
        }
    }

    fn notice(&mut self, remark: ScanRemark) {
        if !self.job.remarks.contains(&remark) {
            self.job.tell(self.bus, ScanReport::Noticed(remark));
        }
    }

    fn count(&mut self, unit: Unit, change: i8) {
        let balance = &mut self.balance[usize::from(unit.0)];
        *balance = balance.saturating_add(change);
    }

    fn known(&self, unit: Unit) -> Option<&Find> {
        self.job.finds.iter().find(|find| find.is_at(unit, self.setup))
    }
}

/// Any sound telegram from the unit shows that it is there, even a refusal or a wrong length.
fn is_answer(exchange: &Exchange) -> bool {
    let is_sound = matches!(
        exchange.outcome,
        Outcome::Answered(_) | Outcome::Refused(_) | Outcome::Mismatched(_)
    );
    is_sound && exchange.round_trip.is_some()
}
