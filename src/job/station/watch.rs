//! Identifying a station and reading its image, by reads alone.

use std::time::Duration;

use super::StationReport;
use super::fault::{Abort, unless_refused};
use super::link::Link;
use crate::device::station::{Identity, Snapshot, address};
use crate::job::scan::beckhoff_name;
use crate::line::millis;
use crate::protocol::modbus::Table;

const INTERVAL: Duration = millis(150);
/// The watchdog's settings change seldom, so they are read once in this many rounds.
const SLOW_ROUNDS: u32 = 5;
const ATTEMPTS: usize = 2;

pub(super) async fn run(link: &Link<'_>) -> Result<(), Abort> {
    let mut identity = identify(link).await?;
    link.report(StationReport::Identity(identity.clone()));
    let mut was_lost = false;
    for round in (0..SLOW_ROUNDS).cycle() {
        let (started, known) = (link.bus.now(), identity.clone());
        match refresh(link, &mut identity, round == 0, was_lost).await {
            Ok(()) => was_lost = false,
            Err(Abort::Fault(fault)) => {
                was_lost = true;
                link.report(StationReport::Fault(fault));
            }
            Err(abort) => return Err(abort),
        }
        if identity != known {
            link.report(StationReport::Identity(identity.clone()));
        }
        link.bus.sleep_until(started + INTERVAL).await;
    }
    Ok(())
}

async fn identify(link: &Link<'_>) -> Result<Identity, Abort> {
    let mut identity = Identity::default();
    let name = unless_refused(link.read_with(ATTEMPTS, Table::Holding, address::NAME, 7).await)?;
    identity.name = name.as_deref().and_then(beckhoff_name);
    identity.status = optional(link, address::STATUS).await?;
    let lengths = match unless_refused(
        link.read_with(ATTEMPTS, Table::Holding, address::LENGTHS, 4).await,
    )? {
        Some(all) => all.into_iter().map(Some).collect(),
        None => {
            let mut singly = Vec::new();
            for part in 0..4 {
                singly.push(optional(link, address::LENGTHS + part).await?);
            }
            singly
        }
    };
    identity.lengths_complete = !lengths.contains(&None);
    identity.lengths.0 = std::array::from_fn(|part| lengths[part].unwrap_or(0));
    identity.watchdog_time = optional(link, address::WATCHDOG_TIME).await?;
    identity.watchdog_elapsed = optional(link, address::WATCHDOG_ELAPSED).await?;
    if identity.name.is_none() || identity.is_box() {
        identity.fed_by_any_telegram =
            optional(link, address::WATCHDOG_TYPE).await?.map(|kind| kind != 0);
    }
    Ok(identity)
}

/// A register that the device may refuse, or pass over in silence.
async fn optional(link: &Link<'_>, address: u16) -> Result<Option<u16>, Abort> {
    match link.read_with(ATTEMPTS, Table::Holding, address, 1).await {
        Err(Abort::Fault(_)) => Ok(None),
        read => Ok(read?.pop()),
    }
}

async fn refresh(
    link: &Link<'_>,
    identity: &mut Identity,
    with_watchdog: bool,
    was_lost: bool,
) -> Result<(), Abort> {
    // After a silence it may be another station, or the same with other terminals. And one
    // that has tripped may have refused its lengths.
    if was_lost || with_watchdog && !identity.lengths_complete {
        *identity = identify(link).await?;
    }
    let read = async |table, first, count| link.read_with(ATTEMPTS, table, first, count).await;
    let renew = async |known: Option<u16>, register| match known {
        Some(_) => Ok::<_, Abort>(
            unless_refused(read(Table::Holding, register, 1).await)?
                .map_or(known, |mut word| word.pop()),
        ),
        None => Ok(None),
    };
    identity.status = renew(identity.status, address::STATUS).await?;
    if with_watchdog {
        identity.watchdog_time = renew(identity.watchdog_time, address::WATCHDOG_TIME).await?;
        identity.watchdog_elapsed =
            renew(identity.watchdog_elapsed, address::WATCHDOG_ELAPSED).await?;
        let kind =
            renew(identity.fed_by_any_telegram.map(u16::from), address::WATCHDOG_TYPE).await?;
        identity.fed_by_any_telegram = kind.map(|kind| kind != 0);
    }
    let lengths = identity.lengths;
    let mut refusal = None;
    let mut part = async |table, first, count| match read(table, first, count).await {
        Err(Abort::Fault(fault)) if fault.exception().is_some() => {
            refusal = Some(fault);
            Ok(Vec::new())
        }
        read => read,
    };
    let snapshot = Snapshot {
        input_bits: part(Table::Discrete, 0, lengths.input_bits()).await?,
        output_bits: part(Table::Coils, 0, lengths.output_bits()).await?,
        input_words: part(Table::Input, address::INPUTS, lengths.input_words()).await?,
        output_words: part(Table::Holding, address::OUTPUTS, lengths.output_words()).await?,
        at: link.bus.now(),
    };
    // A coupler that refuses everything has no image to refuse, yet may only be waiting to be recovered.
    if *identity == Identity::default()
        && let Err(Abort::Fault(fault)) = read(Table::Holding, address::STATUS, 1).await
        && fault.is_device_failure()
    {
        refusal = Some(fault);
    }
    link.report(StationReport::Image(snapshot));
    refusal.into_iter().for_each(|fault| link.report(StationReport::Fault(fault)));
    Ok(())
}
