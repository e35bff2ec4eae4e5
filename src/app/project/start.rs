//! Finds the project to start with, and watches what can befall the page.

use baudwerk::project::Project;
use leptos::ev;
use leptos::task::spawn_local;
use wasm_bindgen::closure::Closure;

use super::ProjectState;
use super::keeper::Chore;
use super::news::{News, storage_fault};
use super::shelf;
use crate::map::MapState;
use crate::prelude::*;
use crate::simulator::SimulatorState;
use crate::storage;

/// Holds a checksum of the earlier releases' keys, once they have become a project.
const ADOPTED_KEY: &str = "adopted";

impl ProjectState {
    /// Opens what was open last. Views must wait for it, or it would overwrite what they change.
    pub async fn load(self) {
        let keeper = self.keeper;
        let id = shelf::current().unwrap_or_else(shelf::new_id);
        match shelf::read(&id).await {
            Ok(Some(draft)) => _ = keeper.open(self, draft),
            Ok(None) => keeper.set_id(shelf::new_id()),
            Err(error) => self.tell(News::StorageFailed(storage_fault(&error))),
        }
        let mut is_safe = true;
        while is_safe && let Some(draft) = shelf::rescued() {
            match keeper.resume(self, draft) {
                true => is_safe = keeper.save(self).await,
                false => shelf::leave_rescued(),
            }
        }
        if is_safe {
            self.adopt_earlier_work().await;
        }
        spawn_local(async move {
            keeper.list().await;
            if !keeper.entries.read_untracked().is_empty() {
                keeper.ask_to_persist();
            }
        });
    }

    /// Call once the views' states exist.
    pub fn watch(self) {
        self.share(expect_context::<MapState>().maps, |project| &mut project.maps);
        self.share(expect_context::<SimulatorState>().setup, |project| &mut project.simulator);
        super::quality::watch(self);
        shelf::on_change(
            &Closure::<dyn Fn()>::new(move || self.ask_for(Chore::Refresh)).into_js_value(),
        );
        window_event_listener(ev::beforeunload, move |event| {
            if !self.rescue() {
                event.prevent_default();
            }
        });
        // A tablet's browser closes pages without asking.
        window_event_listener_untyped("pagehide", move |_| _ = self.rescue());
        let is_demo = Memo::new(move || self.connection.is_demo());
        effect(move || {
            if is_demo.get() && self.work.read_untracked().is_blank() {
                self.ask_for(Chore::OfferSample);
            }
        });
    }

    /// The user has opened another project: nothing may run on for the last one.
    pub(super) fn settle_in(self) {
        self.connection.jobs.stop_all(self.connection);
        if let Some(line) = self.work.read_untracked().line {
            self.line.adopt(line);
        }
        untrack(|| self.line.remember());
    }

    fn rescue(self) -> bool {
        untrack(|| self.keep_line_quality());
        self.keeper.rescue(self)
    }

    /// The old keys stay as they are, for a tab that still runs the earlier release.
    async fn adopt_earlier_work(self) {
        let mut project = Project::default();
        let (mut checksum, mut unread) = (0u32, Vec::new());
        for (key, text) in storage::all() {
            let Some(was_read) = project.adopt_stored(&key, &text) else { continue };
            let mix = |sum: u32, byte: u8| sum.wrapping_mul(31).wrapping_add(byte.into());
            checksum = checksum.wrapping_add(key.bytes().chain(text.bytes()).fold(1, mix));
            unread.extend((!was_read).then(|| format!("baudwerk.{key}")));
        }
        let mark = checksum.to_string();
        if checksum == 0 || storage::load(ADOPTED_KEY).as_ref() == Some(&mark) {
            return;
        }
        if !unread.is_empty() {
            self.tell(News::EarlierUnread(unread.join(", ")));
        }
        // The id comes from the content, so that two tabs which start together make one project.
        if !project.is_blank() {
            self.keeper.begin(self, format!("earlier-{mark}"), project);
        }
        if self.keeper.save(self).await {
            storage::save(ADOPTED_KEY, &mark);
        }
    }
}
