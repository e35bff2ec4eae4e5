use super::{Bus, Refusal, Report};
use crate::line::EchoKnowledge;
use crate::protocol::modbus::{Exchange, Query, Request, Table, Timing, Unit};

pub(super) async fn run(bus: &Bus, query: Query) -> Result<(), Refusal> {
    let exchange = ask_provably(bus, query).await?;
    bus.report(Report::Exchange(exchange));
    Ok(())
}

/// Asks `query` so that its echo cannot pass for its reply.
///
/// While the echo is unknown, a read goes first: its copy can only be an echo.
pub(super) async fn ask_provably(bus: &Bus, query: Query) -> Result<Exchange, Refusal> {
    let echo = bus.mailbox().line.echo;
    let is_known = matches!(echo, EchoKnowledge::Present | EchoKnowledge::Absent);
    if !is_known && query.unit != Unit::BROADCAST && query.request.answers_itself() {
        bus.admit(&query)?;
        let (table, address) = match query.request {
            Request::WriteCoil { address, .. } => (Table::Coils, address),
            Request::WriteRegister { address, .. } | Request::MaskWrite { address, .. } => {
                (Table::Holding, address)
            }
            _ => (Table::Holding, 0),
        };
        let probe = Request::Read { table, address, count: 1 };
        bus.ask(Query::new(query.unit, probe, Timing::new(query.timing.timeout, 0))).await?;
    }
    bus.ask(query).await
}
