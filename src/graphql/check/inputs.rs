//! graphql-js's rules for literal values, for variables, and for what must not be left out.

use ahash::{HashMap, HashSet};
use apollo_compiler::ast::{
    Argument, DirectiveList, InputValueDefinition, Type, Value, VariableDefinition,
};
use apollo_compiler::executable::{Field, Operation, Selection, SelectionSet};
use apollo_compiler::parser::SourceSpan;
use apollo_compiler::schema::InputObjectType;
use apollo_compiler::{ExecutableDocument, Name, Node};

use super::{MOST_ERRORS, Problem, SCHEMA, scalars};

/// `whole` is false if parsing dropped unknown fields. Their variables would then look unused, so the
/// rules about what is missing are skipped.
pub fn check(document: &ExecutableDocument, whole: bool) -> Vec<Problem> {
    let mut problems = Vec::new();
    for operation in document.operations.iter() {
        let mut checker = Checker {
            document,
            whole,
            problems: &mut problems,
            variables: HashMap::default(),
            used: HashSet::default(),
            visited: HashSet::default(),
        };
        checker.operation(operation);
    }
    problems
}

struct Checker<'a, 'p> {
    document: &'a ExecutableDocument,
    whole: bool,
    problems: &'p mut Vec<Problem>,
    variables: HashMap<&'a Name, &'a VariableDefinition>,
    used: HashSet<&'a Name>,
    visited: HashSet<&'a Name>,
}

impl<'a> Checker<'a, '_> {
    fn report(&mut self, at: Option<SourceSpan>, message: impl FnOnce() -> String) {
        if self.problems.len() < MOST_ERRORS {
            self.problems.push(Problem::new(message(), at));
        }
    }

    fn operation(&mut self, operation: &'a Operation) {
        for variable in &operation.variables {
            self.definition(variable);
        }
        self.selections(&operation.selection_set);
        for variable in operation.variables.iter() {
            if self.whole && !self.used.contains(&variable.name) {
                let message = || format!("Variable \"${}\" is never used.", variable.name);
                self.report(variable.location(), message);
            }
        }
    }

    fn definition(&mut self, variable: &'a Node<VariableDefinition>) {
        let name = &variable.name;
        let ty = &variable.ty;
        if self.variables.insert(name, variable).is_some() {
            let message = || format!("There can be only one variable named \"${name}\".");
            self.report(variable.location(), message);
        }
        if let Some(directive) = variable.directives.first() {
            let name = &directive.name;
            let message =
                || format!("Directive \"@{name}\" may not be used on VARIABLE_DEFINITION.");
            self.report(directive.location(), message);
        }
        let named = ty.inner_named_type();
        match (SCHEMA.types.get(named), &variable.default_value) {
            (None, _) => self.report(named.location(), || format!("Unknown type \"{named}\".")),
            (Some(found), _) if !found.is_input_type() => self.report(ty.location(), || {
                format!("Variable \"${name}\" cannot be non-input type \"{ty}\".")
            }),
            (_, Some(default)) => self.value(default, ty),
            _ => {}
        }
    }

    fn selections(&mut self, selections: &'a SelectionSet) {
        for selection in &selections.selections {
            self.directives(selection.directives());
            match selection {
                Selection::Field(field) => self.field(field),
                Selection::InlineFragment(inline) => self.selections(&inline.selection_set),
                Selection::FragmentSpread(spread) => {
                    if let Some(fragment) = spread.fragment_def(self.document)
                        && self.visited.insert(&fragment.name)
                    {
                        self.selections(&fragment.selection_set);
                    }
                }
            }
        }
    }

    fn field(&mut self, field: &'a Node<Field>) {
        let name = &field.name;
        let ty = field.ty();
        let at = field.location();
        let owner = format_args!("Field \"{name}\"");
        self.arguments(&field.arguments, &field.definition.arguments, owner, at);
        let is_object = SCHEMA.get_object(ty.inner_named_type()).is_some();
        if self.whole && is_object && field.selection_set.is_empty() {
            self.report(at, || {
                format!(
                    "{owner} of type \"{ty}\" must have a selection of subfields. \
                     Did you mean \"{name} {{ ... }}\"?"
                )
            });
        }
        self.selections(&field.selection_set);
    }

    fn directives(&mut self, directives: &'a DirectiveList) {
        for directive in directives {
            if let Some(definition) = SCHEMA.directive_definitions.get(&directive.name) {
                let owner = format_args!("Directive \"@{}\"", directive.name);
                let at = directive.location();
                self.arguments(&directive.arguments, &definition.arguments, owner, at);
            }
        }
    }

    fn arguments(
        &mut self,
        given: &'a [Node<Argument>],
        known: &[Node<InputValueDefinition>],
        owner: std::fmt::Arguments,
        at: Option<SourceSpan>,
    ) {
        for required in known.iter().filter(|definition| definition.is_required()) {
            let name = &required.name;
            let ty = &required.ty;
            if given.iter().all(|argument| argument.name != *name) {
                self.report(at, || {
                    format!(
                        "{owner} argument \"{name}\" of type \"{ty}\" is required, but \
                         it was not provided."
                    )
                });
            }
        }
        for argument in given {
            if let Some(definition) = known
                .iter()
                .find(|definition| definition.name == argument.name)
            {
                self.value(&argument.value, &definition.ty);
            }
        }
    }

    fn value(&mut self, value: &'a Node<Value>, ty: &Type) {
        let named = ty.inner_named_type().as_str();
        let mut mismatch = |expected: &str| {
            let found = value.serialize().no_indent();
            self.report(value.location(), || scalars::mismatch(expected, found));
        };
        match (&**value, named) {
            (Value::Variable(name), _) => self.usage(name, value.location(), ty),
            (Value::Null, _) if ty.is_non_null() => mismatch(&ty.to_string()),
            (Value::List(items), _) if ty.is_list() => {
                for item in items {
                    self.value(item, ty.item_type());
                }
            }
            (Value::Null, _)
            | (Value::String(_), "String" | "ID" | "Json")
            | (Value::Int(_), "ID")
            | (Value::Boolean(_), "Boolean") => {}
            (Value::Int(number), "Int") if number.try_to_i32().is_ok() => {}
            (Value::Object(fields), _) => match SCHEMA.get_input_object(named) {
                Some(object) => self.object(fields, value.location(), object),
                None => mismatch(named),
            },
            _ => mismatch(named),
        }
    }

    fn object(
        &mut self,
        fields: &'a [(Name, Node<Value>)],
        at: Option<SourceSpan>,
        ty: &InputObjectType,
    ) {
        let mut given = HashSet::default();
        for (name, value) in fields {
            match ty.fields.get(name) {
                Some(field) => self.value(value, &field.ty),
                None => self.report(name.location(), || scalars::unknown_field(&ty.name, name)),
            }
            if !given.insert(name) {
                let message = || format!("There can be only one input field named \"{name}\".");
                self.report(name.location(), message);
            }
        }
        for (name, field) in &ty.fields {
            if field.is_required() && !given.contains(name) {
                self.report(at, || scalars::missing_field(&ty.name, name, &field.ty));
            }
        }
    }

    fn usage(&mut self, name: &'a Name, at: Option<SourceSpan>, expected: &Type) {
        self.used.insert(name);
        let Some(variable) = self.variables.get(name).copied() else {
            return self.report(at, || format!("Variable \"${name}\" is not defined."));
        };
        let has_default = variable
            .default_value
            .as_ref()
            .is_some_and(|default| !default.is_null());
        let fits = if has_default {
            Type::clone(&variable.ty)
                .non_null()
                .is_assignable_to(expected)
        } else {
            variable.ty.is_assignable_to(expected)
        };
        if !fits {
            self.report(at, || {
                let ty = &variable.ty;
                format!(
                    "Variable \"${name}\" of type \"{ty}\" used in position expecting type \
                     \"{expected}\"."
                )
            });
        }
    }
}
