use std::any::Any;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;

use leptos::prelude::{self as full, Read, untrack};
use leptos::reactive::signal::guards::Mapped;
use wasm_bindgen::UnwrapThrowExt;

use super::typed::handle;
use super::{RwSignal, StoredValue};

type Shared = Box<dyn Any + Send + Sync>;
type Differs = fn(Option<&Shared>, Option<&Shared>) -> bool;

/// A computed value, whose readers run again only when it comes out differently.
pub struct Memo<T>(full::Memo<Shared>, PhantomData<fn() -> T>);

handle!(Memo);

impl<T: PartialEq + Send + Sync + 'static> Memo<T> {
    pub fn new(compute: impl Fn() -> T + Send + Sync + 'static) -> Self {
        let differs: Differs = |old, new| old.map(unbox::<T>) != new.map(unbox);
        Self(boxed_memo(Box::new(move || Box::new(compute())), differs), PhantomData)
    }

    pub fn read(&self) -> impl Deref<Target = T> + use<T> {
        Mapped::new_with_guard(self.0.read(), unbox)
    }

    pub fn with<U>(&self, look: impl FnOnce(&T) -> U) -> U {
        look(&self.read())
    }
}

impl<T: Clone + PartialEq + Send + Sync + 'static> Memo<T> {
    pub fn get(&self) -> T {
        self.read().clone()
    }

    pub fn get_untracked(&self) -> T {
        untrack(|| self.get())
    }
}

fn boxed_memo(
    compute: Box<dyn Fn() -> Shared + Send + Sync>,
    differs: Differs,
) -> full::Memo<Shared> {
    full::Memo::new_with_compare(move |_| compute(), differs)
}

fn unbox<T: 'static>(value: &Shared) -> &T {
    value.downcast_ref().unwrap_throw()
}

/// A value that is computed anew for each reader.
pub struct Signal<T>(StoredValue<Rc<dyn Fn() -> T>>);

handle!(Signal);

impl<T: 'static> Signal<T> {
    pub fn derive(compute: impl Fn() -> T + 'static) -> Self {
        Self(StoredValue::new(Rc::new(compute)))
    }

    pub fn get(&self) -> T {
        self.0.get_value()()
    }

    pub fn get_untracked(&self) -> T {
        untrack(|| self.get())
    }
}

impl<T: Clone + 'static> Signal<T> {
    pub fn stored(value: T) -> Self {
        Self::derive(move || value.clone())
    }
}

impl<T: Clone + 'static> From<RwSignal<T>> for Signal<T> {
    fn from(signal: RwSignal<T>) -> Self {
        Self::derive(move || signal.get())
    }
}

impl<T: Clone + PartialEq + Send + Sync + 'static> From<Memo<T>> for Signal<T> {
    fn from(memo: Memo<T>) -> Self {
        Self::derive(move || memo.get())
    }
}
