//! The first screen: connect an adapter, or try the demo bus.

use baudwerk::protocol::modbus::Setup;
use leptos::prelude::*;

use crate::connection::{Connection, LineForm, Phase, web_serial};
use crate::link::{Page, Router};
use crate::ui::{button, note};

pub fn home_view() -> AnyView {
    let connection = expect_context::<Connection>();
    let router = expect_context::<Router>();
    Effect::new(move |was_open: Option<bool>| {
        let is_open = connection.is_open();
        if is_open && was_open == Some(false) {
            router.go(Page::Modbus);
        }
        is_open
    });
    let form = expect_context::<LineForm>();
    let offer = move |label: String, class, act: fn(Connection, LineForm)| {
        move || {
            let is_closed = connection.phase.get() == Phase::Closed;
            is_closed.then(|| button(label.clone(), class, move || act(connection, form)))
        }
    };
    view! {
        <div class="home">
            <h1>{tr!("What is on this line?", "Was hängt an dieser Leitung?")}</h1>
            <p class="lead">
                {tr!(
                    "Find, set up and test serial devices. Nothing is sent until you ask, and nothing is written until you allow it.",
                    "Serielle Geräte finden, einrichten und testen. Gesendet wird nur auf Anforderung, geschrieben nur mit Freigabe.",
                )}
            </p>
            <div class="offers">
                <section class="card">
                    <h2>{tr!("With an adapter", "Mit Adapter")}</h2>
                    <p>
                        {tr!(
                            "Plug in a USB RS485 adapter, wire A, B and ground, and set the line in the bar above.",
                            "USB-RS485-Adapter einstecken, A, B und Masse anschließen und die Leitung oben einstellen.",
                        )}
                    </p>
                    {web_serial().err().map(|lack| note("warning", lack.words()))}
                    {offer(tr!("Connect", "Verbinden"), "primary", |connection, _| connection.connect(false))}
                </section>
                <section class="card">
                    <h2>{tr!("Without hardware", "Ohne Hardware")}</h2>
                    <p>
                        {tr!(
                            "Simulated devices on a virtual line, with real timing, real checksums and one bad cable.",
                            "Simulierte Geräte an einer virtuellen Leitung, mit echtem Zeitverhalten, echten Prüfsummen und einem schlechten Kabel.",
                        )}
                    </p>
                    {offer(tr!("Try the demo bus", "Demo-Bus testen"), "", |connection, form| {
                        form.adopt(Setup::default());
                        connection.connect_demo();
                    })}
                </section>
            </div>
        </div>
    }
    .into_any()
}
