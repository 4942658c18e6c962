//! Converts between the format's types and their twins in `tray`.

/// For the types that `tray` holds field for field. Those after a semicolon are lists or options of
/// such types.
macro_rules! same_as_stored {
    ($($name:ident = $stored:ty { $($fields:tt)* })*) => {$(
        same_as_stored!(@ $name => $stored { $($fields)* });
        same_as_stored!(@ $stored => $name { $($fields)* });
    )*};
    (@ $from:ty => $to:ty { $($field:ident),* $(; [$list:ident])? $(; $option:ident?)? }) => {
        impl From<$from> for $to {
            fn from(source: $from) -> Self {
                Self {
                    $($field: source.$field,)*
                    $($list: $crate::seed::stored::converted(source.$list))?
                    $($option: source.$option.map(Into::into))?
                }
            }
        }
    };
}

pub(super) use same_as_stored;

pub fn converted<T: Into<U>, U>(items: impl IntoIterator<Item = T>) -> Vec<U> {
    items.into_iter().map(Into::into).collect()
}
