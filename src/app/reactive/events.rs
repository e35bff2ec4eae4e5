use leptos::ev::EventDescriptor;
use leptos::prelude as full;

type Handler<E> = Box<dyn FnMut(<E as EventDescriptor>::EventType)>;

/// What `on:click=…` in a view calls.
pub trait OnAttribute<E: EventDescriptor> {
    type Output;

    fn on(self, event: E, handle: impl FnMut(E::EventType) + 'static) -> Self::Output;
}

impl<E: EventDescriptor, Element: full::OnAttribute<E, Handler<E>>> OnAttribute<E> for Element {
    type Output = Element::Output;

    fn on(self, event: E, handle: impl FnMut(E::EventType) + 'static) -> Self::Output {
        full::OnAttribute::on(self, event, Box::new(handle))
    }
}
