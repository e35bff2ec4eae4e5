//! The coupler's own watchdog settings and diagnostics.

use super::fault::{Abort, unless_refused};
use super::link::{Link, write_request};
use super::{StationFault, StationReport};
use crate::device::station::address;
use crate::protocol::modbus::{Reply, Request};

const RESTART: u16 = 0x01;
const CLEAR: u16 = 0x0A;
/// The manuals print this code for clearing, so it is never read as a counter.
const CLEAR_AS_PRINTED: u16 = 0x0B;
const COUNTERS: std::ops::RangeInclusive<u16> = 0x0C..=0x10;
const TEST_WORD: u16 = 0xA55A;

async fn diagnose(link: &Link<'_>, sub_function: u16, word: u16) -> Result<Reply, Abort> {
    link.ask(Request::Diagnostics { sub_function, data: vec![word] }).await
}

pub(super) async fn echo_test(link: &Link<'_>) -> Result<(), Abort> {
    diagnose(link, 0, TEST_WORD).await.map(drop)
}

pub(super) async fn read_counters(link: &Link<'_>) -> Result<(), Abort> {
    for sub_function in COUNTERS {
        let count = match unless_refused(diagnose(link, sub_function, 0).await)? {
            Some(Reply::Diagnostics(words)) => words.first().copied(),
            _ => None,
        };
        link.report(StationReport::Counter(sub_function, count));
    }
    Ok(())
}

pub(super) async fn clear_counters(link: &Link<'_>) -> Result<(), Abort> {
    if unless_refused(diagnose(link, CLEAR, 0).await)?.is_none() {
        diagnose(link, CLEAR_AS_PRINTED, 0).await?;
    }
    read_counters(link).await
}

pub(super) async fn restart(link: &Link<'_>) -> Result<(), Abort> {
    diagnose(link, RESTART, 0).await.map(drop)
}

pub(super) async fn reset_watchdog(link: &Link<'_>) -> Result<(), Abort> {
    for word in address::RESET_WORDS {
        link.ask(write_request(address::WATCHDOG_RESET, &[word])).await?;
        link.bus.keep_turn();
    }
    Ok(())
}

/// The time goes first, because any write may arm the watchdog and so lock it.
pub(super) async fn set_watchdog(
    link: &Link<'_>,
    time: u16,
    fed_by_any_telegram: Option<bool>,
) -> Result<(), Abort> {
    if link.read_word(address::WATCHDOG_TIME).await? != time {
        let written = unless_refused(link.write_surely(address::WATCHDOG_TIME, &[time]).await)?;
        if written.is_none() || link.read_word(address::WATCHDOG_TIME).await? != time {
            return Err(StationFault::WatchdogArmed.into());
        }
    }
    match fed_by_any_telegram.map(u16::from) {
        Some(kind) if link.read_word(address::WATCHDOG_TYPE).await? != kind => {
            link.write_surely(address::WATCHDOG_TYPE, &[kind]).await
        }
        _ => Ok(()),
    }
}
