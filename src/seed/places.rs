//! Where each value of a YAML or JSON text stands. Keeping that from the first reading would cost a large
//! seed more memory than its data, so the text is read again when a message needs it.

use serde_saphyr::granit_parser::{Event, Parser, Span};

/// A list or a mapping that has begun.
struct Open {
    is_list: bool,
    path_length: usize,
    /// Its items so far, or its keys and values.
    count: usize,
}

/// Visits each value with its path, such as `.users[0].id`.
pub fn visit_values(text: &str, mut visit: impl FnMut(&str, &Event, Span)) {
    let mut path = String::new();
    let mut open = Vec::<Open>::new();
    for (event, span) in Parser::new_from_str(text).map_while(Result::ok) {
        let (name, opens_list) = match &event {
            Event::Scalar { value, .. } => (&**value, None),
            Event::Alias { .. } => ("", None),
            Event::SequenceStart { .. } => ("", Some(true)),
            Event::MappingStart { .. } => ("", Some(false)),
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => {
                open.pop();
                continue;
            }
            _ => continue,
        };
        if let Some(parent) = open.last_mut() {
            if parent.is_list {
                path.replace_range(parent.path_length.., &format!("[{}]", parent.count));
                visit(&path, &event, span);
            } else if parent.count % 2 == 0 {
                path.replace_range(parent.path_length.., &format!(".{name}"));
            } else {
                visit(&path, &event, span);
            }
            parent.count += 1;
        }
        open.extend(opens_list.map(|is_list| Open {
            is_list,
            path_length: path.len(),
            count: 0,
        }));
    }
}

pub fn line_and_column(span: Span) -> String {
    format!(
        "line {}, column {}",
        span.start.line(),
        span.start.col() + 1
    )
}
