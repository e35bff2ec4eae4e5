//! The page: Leptos views over the core's types. The worker does all the talking.
//!
//! State is made once, here, and handed down as context. Views can then be rebuilt at any time,
//! as on a change of view or language, and nothing is lost.

#[macro_use]
mod language;

mod addressing;
mod connection;
mod cp040;
mod home;
mod link;
mod map;
mod modbus;
mod monitor;
mod parameters;
mod prelude;
mod project;
mod reactive;
mod scan;
mod shell;
mod simulator;
mod station;
mod storage;
mod terminal;
mod traffic;
mod trend;
mod ui;
#[path = "../worker/mod.rs"]
mod worker;

use crate::prelude::*;

fn main() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
    if worker::is_this_thread() {
        return worker::start();
    }
    leptos::mount::mount_to_body(|| {
        provide_context(ui::Clock::start());
        provide_context(ui::Questions::new());
        provide_context(link::Router::new());
        provide_context(traffic::TrafficLog::new());
        provide_context(traffic::Dock::new());
        provide_context(connection::LineForm::new());
        provide_context(connection::Connection::new());
        let project = project::ProjectState::new();
        provide_context(project);
        let is_loaded = RwSignal::new(false);
        leptos::task::spawn_local(async move {
            project.load().await;
            is_loaded.set(true);
        });
        live(move || is_loaded.get().then(|| untrack(|| start(project))))
    });
}

fn start(project: project::ProjectState) -> AnyView {
    provide_context(modbus::ModbusState::new());
    provide_context(scan::ScanState::new());
    provide_context(addressing::AddressingState::new());
    provide_context(parameters::ParametersState::new());
    provide_context(station::StationState::new());
    provide_context(terminal::TerminalState::new());
    provide_context(map::MapState::new());
    provide_context(trend::TrendState::new());
    provide_context(simulator::SimulatorState::new());
    provide_context(monitor::MonitorState::new());
    provide_context(cp040::Cp040State::new());
    project.watch();
    if let Some(loading) = document().get_element_by_id("loading") {
        loading.remove();
    }
    shell::shell()
}
