//! A KL6031 or KL6041 of the identified station as the terminal's line.

use baudwerk::job::{
    Input, StationFault, StationInput, StationReport, StationTask, TunnelSetup, TunnelStatus,
};
use baudwerk::terminal::{Command, Config, Event};

use super::TerminalState;
use crate::language::words;
use crate::prelude::*;
use crate::station::{StationState, forcing_notice};
use crate::ui::{Field, alert, button};

#[derive(Clone, Copy)]
pub struct Tunnel {
    /// The terminal's place in the station, or `None` for the adapter itself.
    pub line: Field<Option<usize>>,
    pub status: RwSignal<Option<TunnelStatus>>,
    fault: RwSignal<Option<StationFault>>,
    pub station: StationState,
}

impl Tunnel {
    pub fn new() -> Self {
        Self {
            line: Field::new("adapter", |key| Ok(key.parse().ok())),
            status: RwSignal::new(None),
            fault: RwSignal::new(None),
            station: expect_context(),
        }
    }

    pub fn is_chosen(self) -> bool {
        self.line.get().flatten().is_some()
    }

    /// Returns whether the job has been started.
    pub fn open(self, config: Config, on_event: impl Fn(Event) + 'static) -> bool {
        let station = self.station;
        station.tunnel.discard();
        self.status.set(None);
        self.fault.set(None);
        let position = self.line.get().flatten().filter(|_| station.plan_matches());
        let Some(setup) =
            position.and_then(|position| TunnelSetup::new(&station.plan.read(), position, config))
        else {
            return false;
        };
        if let Err(fault) = station.can_write() {
            self.fault.set(Some(fault));
            return false;
        }
        let on_report = move |report| match report {
            StationReport::Terminal(event) => on_event(event),
            StationReport::Tunnel(status) => self.status.set(Some(status)),
            StationReport::Fault(fault) => self.fault.set(Some(fault)),
            _ => {}
        };
        let started = station.keep_alive()
            && station.start(station.tunnel, StationTask::Tunnel(setup), false, on_report);
        station.tunnel.show_as(|| tr!("Serial tunnel open", "Serieller Tunnel offen"));
        started
    }

    pub fn tell(self, command: Command) {
        self.station.tunnel.tell(Input::Station(StationInput::Terminal(command)));
    }
}

/// It appears once the station has a serial terminal to offer.
pub fn line_choice(state: TerminalState) -> AnyView {
    let (session, tunnel) = (state.session, state.session.tunnel);
    let station = tunnel.station;
    let terminals = Memo::new(move || {
        let plan = station.plan.read();
        let serial = plan
            .modules()
            .iter()
            .enumerate()
            .filter(|(_, module)| module.serial_size().is_some() && station.plan_matches());
        let label = |(position, module): (usize, &baudwerk::device::station::Module)| {
            let (name, place) = (module.name(), position + 1);
            (position.to_string(), tr!("{name}, module {place}", "{name}, Modul {place}"))
        };
        serial.map(label).collect::<Vec<_>>()
    });
    effect(move || {
        if tunnel.is_chosen()
            && !terminals.read().iter().any(|(key, _)| *key == tunnel.line.text.get())
        {
            tunnel.line.set("adapter");
        }
    });
    let is_closed = Memo::new(move || tunnel.is_chosen() && !station.tunnel.is_running());
    let is_full = move || tunnel.status.get().is_some_and(|status| status.buffer_was_full);
    let problem = Signal::derive(move || match tunnel.fault.get() {
        _ if !tunnel.is_chosen() => None,
        Some(fault) => Some(words(&fault)),
        None if is_full() => Some(tr!(
            "The terminal's receive buffer has been full, so bytes may be lost. The device sends faster than the tunnel carries.",
            "Der Empfangspuffer der Klemme war voll, daher können Bytes fehlen. Das Gerät sendet schneller, als der Tunnel überträgt.",
        )),
        None => station.hindrance().get(),
    });
    live(move || {
        let terminals = Some(terminals.get()).filter(|terminals| !terminals.is_empty())?;
        let options = [("adapter".to_owned(), tr!("The adapter", "Der Adapter"))]
            .into_iter()
            .chain(terminals);
        let opener = move || {
            is_closed.get().then(|| {
                view! {
                    {button(tr!("Open the tunnel", "Tunnel öffnen"), "primary", move || _ = session.begin())}
                    <div class="grow">{forcing_notice(station)}</div>
                }
            })
        };
        Some(view! {
            <div class="row top">{tunnel.line.labelled(tr!("Line", "Leitung")).width("wide").select(options)} {live(opener)}</div>
            {alert(problem)}
        })
    })
}
