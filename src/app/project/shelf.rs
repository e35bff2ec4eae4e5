//! The projects in the browser's storage, through public/shelf.js.

use wasm_bindgen::prelude::*;

use crate::worker::messages::property;

#[wasm_bindgen(raw_module = "./shelf.js")]
extern "C" {
    #[wasm_bindgen(js_name = newId)]
    pub fn new_id() -> String;
    #[wasm_bindgen(catch, js_name = list)]
    async fn list_entries() -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = read)]
    async fn read_draft(id: &str) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = write)]
    async fn write_draft(id: &str, name: &str, text: &str, base: u32) -> Result<JsValue, JsValue>;
    #[wasm_bindgen(catch, js_name = setDeleted)]
    pub async fn set_deleted(id: &str, deleted: bool) -> Result<(), JsValue>;
    #[wasm_bindgen(catch)]
    pub async fn erase(id: &str) -> Result<(), JsValue>;
    pub fn rescue(id: &str, name: &str, text: &str, base: u32) -> bool;
    #[wasm_bindgen(js_name = rescued)]
    fn rescued_draft() -> JsValue;
    #[wasm_bindgen(js_name = dropRescued)]
    pub fn drop_rescued();
    #[wasm_bindgen(js_name = leaveRescued)]
    pub fn leave_rescued();
    pub fn current() -> Option<String>;
    #[wasm_bindgen(js_name = setCurrent)]
    pub fn set_current(id: &str);
    #[wasm_bindgen(js_name = onChange)]
    pub fn on_change(listener: &JsValue);
    pub async fn persist() -> JsValue;
}

/// A line of the list of projects.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub id: String,
    pub name: String,
    /// In milliseconds since 1970.
    pub saved: f64,
    pub revision: u32,
    pub deleted: bool,
}

/// A project's text, and the stored revision that it rests on. 0 stands for none.
#[derive(Clone, Default)]
pub struct Draft {
    pub id: String,
    pub text: String,
    pub base: u32,
}

pub async fn list() -> Result<Vec<Entry>, JsValue> {
    let entry = |entry: JsValue| Entry {
        id: text(&entry, "id"),
        name: text(&entry, "name"),
        saved: number(&entry, "saved"),
        revision: number(&entry, "revision") as u32,
        deleted: property(&entry, "deleted").is_truthy(),
    };
    Ok(js_sys::Array::from(&list_entries().await?).iter().map(entry).collect())
}

pub async fn read(id: &str) -> Result<Option<Draft>, JsValue> {
    Ok(draft(&read_draft(id).await?))
}

/// The new revision, or `None` if another tab has saved since `draft.base`.
pub async fn write(draft: &Draft, name: &str) -> Result<Option<u32>, JsValue> {
    let revision = write_draft(&draft.id, name, &draft.text, draft.base).await?;
    Ok(revision.as_f64().map(|revision| revision as u32).filter(|revision| *revision > 0))
}

pub fn rescued() -> Option<Draft> {
    draft(&rescued_draft())
}

fn draft(draft: &JsValue) -> Option<Draft> {
    let base = number(draft, "base") as u32;
    draft.is_object().then(|| Draft { id: text(draft, "id"), text: text(draft, "text"), base })
}

fn text(object: &JsValue, key: &str) -> String {
    property(object, key).as_string().unwrap_or_default()
}

fn number(object: &JsValue, key: &str) -> f64 {
    property(object, key).as_f64().unwrap_or_default()
}
