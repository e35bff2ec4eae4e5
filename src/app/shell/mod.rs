//! What surrounds every view: navigation, the connection bar, banners and the traffic dock.

mod banners;
mod bar;
mod line_options;
mod offline;
mod preferences;

use crate::connection::{Connection, LineForm};
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{button, question_dialog};
use crate::{
    addressing, cp040, home, language, map, modbus, monitor, parameters, project, scan, simulator,
    station, terminal, traffic,
};
use offline::Offline;
use preferences::Preferences;

pub fn shell() -> AnyView {
    let router = expect_context::<Router>();
    let preferences = Preferences::load();
    let offline = Offline::start();
    router.start();
    stop_jobs_when_a_link_changes_the_line(router);
    live(move || {
        language::set(preferences.language());
        untrack(|| layout(router, preferences, offline))
    })
}

fn layout(router: Router, preferences: Preferences, offline: Offline) -> AnyView {
    effect(move || document().set_title(&format!("{} · Baudwerk", router.page.get().title())));
    let page = move || {
        let page = router.page.get();
        untrack(|| match page {
            Page::Home => home::home_view(),
            Page::Modbus => modbus::modbus_view(),
            Page::Station => station::station_view(),
            Page::Terminal => terminal::terminal_view(),
            Page::Parameters => parameters::parameters_view(),
            Page::Addressing => addressing::addressing_view(),
            Page::Scan => scan::scan_view(),
            Page::Simulator => simulator::simulator_view(),
            Page::Monitor => monitor::monitor_view(),
            Page::Cp040 => cp040::cp040_view(),
            Page::Map => map::map_view(),
            Page::Project => project::project_view(),
        })
    };
    let link = move |&page: &Page| {
        let current = move || (router.page.get() == page).then_some("page");
        let open = (page == Page::Project)
            .then(|| view! { <small aria-hidden="true">{project::open_title()}</small> });
        view! { <a href=format!("#/{}", page.key()) aria-current=current>{page.title()}{open}</a> }
    };
    view! {
        <div class="shell">
            <nav aria-label=tr!("Views", "Ansichten")>
                <p class="brand"><img src="icons/icon.svg" alt="" />"Baudwerk"</p>
                <div class="nav-links">{Page::ALL.iter().map(link).collect_view()}</div>
                {activities()}
                <div class="nav-foot">{offline.state_view()} {preferences.view()}</div>
            </nav>
            <header>{bar::connection_bar()} {banners::banners(offline)}</header>
            <main>{page}</main>
            {traffic::traffic_dock()}
            {question_dialog()}
        </div>
    }
    .into_any()
}

/// A link never reopens the port, so a job that ran on would no longer match the top bar.
fn stop_jobs_when_a_link_changes_the_line(router: Router) {
    let (connection, form) = (expect_context::<Connection>(), expect_context::<LineForm>());
    effect(move || {
        router.followed.track();
        if untrack(|| connection.is_open() && form.setup() != connection.applied.get()) {
            connection.jobs.stop_all(connection);
        }
    });
}

/// Jobs run on when their view is left, so every view says so and can stop them.
fn activities() -> AnyView {
    let connection = expect_context::<Connection>();
    let doing = Memo::new(move || connection.jobs.activities());
    live(move || {
        let doing = doing.get();
        (!doing.is_empty()).then(|| {
            let halt = button(tr!("Halt all", "Alles anhalten"), "", move || {
                connection.jobs.stop_all(connection)
            });
            view! { <div class="activities"><p role="status">{doing.join(" · ")}</p>{halt}</div> }
        })
    })
}
