//! Files in and out. Nothing leaves the computer.

use std::time::Duration;

use js_sys::{Array, Uint8Array};
use leptos::task::spawn_local;
use wasm_bindgen::{JsCast, JsValue, UnwrapThrowExt};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File, HtmlAnchorElement, HtmlInputElement, Url};

use crate::prelude::*;

/// The browser may ask where to save before it reads the data.
const URL_LIFETIME: Duration = Duration::from_secs(600);

pub fn save_file(name: &str, bytes: &[u8]) {
    save_parts(name, &Array::of1(&Uint8Array::from(bytes)));
}

/// Saves the blobs in `parts`, one after the other, as one file.
pub fn save_parts(name: &str, parts: &Array) {
    download(name, parts).unwrap_or_else(|error| web_sys::console::error_1(&error));
}

/// Hands bytes to the browser, which keeps them outside the page's memory.
pub fn blob_of(bytes: &[u8]) -> Blob {
    Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))).unwrap_throw()
}

fn download(name: &str, parts: &Array) -> Result<(), JsValue> {
    let url = Url::create_object_url_with_blob(&Blob::new_with_u8_array_sequence(parts)?)?;
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), URL_LIFETIME);
    Ok(())
}

/// A file that the user has chosen.
pub struct Upload {
    pub name: String,
    /// `None` if it could not be read.
    pub bytes: Option<Vec<u8>>,
}

/// Lets the user choose a file. Of one above `limit`, just enough is read to show that it is.
pub fn file_button(label: String, limit: usize, on_file: Callback<Upload>) -> AnyView {
    let read = move |file: File| {
        spawn_local(async move {
            let bytes = read_part(&file, 0.0, limit as f64 + 1.0).await.ok();
            on_file.try_run(Upload { name: file.name(), bytes });
        });
    };
    file_choice(label, Callback::new(read))
}

/// Lets the user choose a file that is to be read in parts.
pub fn file_choice(label: String, on_file: Callback<File>) -> AnyView {
    let on_choice = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            on_file.run(file);
        }
        // So that the same file can be chosen again after it has changed.
        input.set_value("");
    };
    view! { <label class="file-choice">{label}<input type="file" class="visually-hidden" on:change=on_choice /></label> }.into_any()
}

pub async fn read_part(file: &Blob, start: f64, end: f64) -> Result<Vec<u8>, JsValue> {
    let part = file.slice_with_f64_and_f64(start, end)?;
    Ok(Uint8Array::new(&JsFuture::from(part.array_buffer()).await?).to_vec())
}

pub fn unreadable_file() -> String {
    tr!(
        "The file could not be read. Check that it still exists and may be read.",
        "Die Datei ließ sich nicht lesen. Prüfen, ob sie noch existiert und lesbar ist.",
    )
}
