//! The service worker: the offline copy, and updates that wait for the user.

use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{ServiceWorkerContainer, ServiceWorkerRegistration};

use crate::connection::{Connection, Phase};
use crate::prelude::*;

#[derive(Clone, Copy)]
pub struct Offline {
    stored: RwSignal<bool>,
    pub update_ready: RwSignal<bool>,
    accepted: StoredValue<bool>,
    registration: StoredValue<Option<ServiceWorkerRegistration>>,
    connection: Connection,
}

impl Offline {
    pub fn start() -> Self {
        let offline = Self {
            stored: RwSignal::new(false),
            update_ready: RwSignal::new(false),
            accepted: StoredValue::new(false),
            registration: StoredValue::new(None),
            connection: expect_context(),
        };
        let container = window().navigator().service_worker();
        if container.is_object() {
            offline.stored.set(container.controller().is_some());
            container.set_oncontrollerchange(Some(&callback(move || offline.on_new_controller())));
            spawn_local(async move { offline.register(&container).await });
        }
        offline
    }

    pub fn accept_update(self) {
        self.accepted.set_value(true);
        match self.registration.get_value().and_then(|registration| registration.waiting()) {
            Some(waiting) => drop(waiting.post_message(&"activate".into())),
            // Another tab has activated it already.
            None => self.on_new_controller(),
        }
    }

    pub fn state_view(self) -> AnyView {
        let stored = move || self.stored.get().then(|| tr!("✓ Works offline", "✓ Offline nutzbar"));
        view! { <p class="offline-state">{live(stored)}</p> }.into_any()
    }

    async fn register(self, container: &ServiceWorkerContainer) {
        // Without it the app still runs, only not offline.
        let Ok(registration) = JsFuture::from(container.register("service-worker.js")).await else {
            return;
        };
        let registration: ServiceWorkerRegistration = registration.unchecked_into();
        self.registration.set_value(Some(registration.clone()));
        registration.set_onupdatefound(Some(&callback(move || self.look_for_update())));
        self.look_for_update();
    }

    fn look_for_update(self) {
        let Some(registration) = self.registration.get_value() else { return };
        if let Some(installing) = registration.installing() {
            installing.set_onstatechange(Some(&callback(move || self.look_for_update())));
        }
        if registration.waiting().is_some() && self.stored.get_untracked() {
            self.update_ready.set(true);
        }
    }

    fn on_new_controller(self) {
        if self.accepted.get_value() && self.connection.phase.get_untracked() == Phase::Closed {
            let _ = window().location().reload();
        } else if self.stored.get_untracked() {
            self.accepted.set_value(false);
            self.update_ready.set(true);
        }
        self.stored.set(true);
    }
}

fn callback(function: impl Fn() + 'static) -> js_sys::Function {
    Closure::<dyn Fn()>::new(function).into_js_value().unchecked_into()
}
