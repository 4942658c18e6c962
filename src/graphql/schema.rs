//! async-graphql's schema, built from `schema.graphql`. No resolver of its own is ever called: see `executor`.

use apollo_compiler::Node;
use apollo_compiler::ast::{FieldDefinition, InputValueDefinition, Type};
use apollo_compiler::schema::ExtendedType;
use async_graphql::dynamic::{self, Field, FieldFuture, InputValue, InterfaceField, TypeRef};

use super::check::SCHEMA;

pub fn builder() -> dynamic::SchemaBuilder {
    let mut builder = dynamic::Schema::build("Query", Some("Mutation"), None);
    for ty in SCHEMA.types.values().filter(|ty| !ty.is_built_in()) {
        builder = builder.register(convert(ty));
    }
    builder
}

fn convert(ty: &ExtendedType) -> dynamic::Type {
    let name = ty.name().as_str();
    let about = text(ty.description());
    match ty {
        ExtendedType::Object(object) => {
            let mut converted = dynamic::Object::new(name).description(about);
            for interface in &object.implements_interfaces {
                converted = converted.implement(interface.as_str());
            }
            let fields = object.fields.values().map(|one| field(one));
            fields.fold(converted, dynamic::Object::field).into()
        }
        ExtendedType::Interface(interface) => {
            let fields = interface.fields.values().map(|field| {
                InterfaceField::new(field.name.as_str(), type_ref(&field.ty))
                    .description(text(field.description.as_ref()))
            });
            let converted = dynamic::Interface::new(name).description(about);
            fields.fold(converted, dynamic::Interface::field).into()
        }
        ExtendedType::InputObject(input) => {
            let fields = input.fields.values();
            let fields =
                fields.map(|one| argument(one).description(text(one.description.as_ref())));
            let converted = dynamic::InputObject::new(name).description(about);
            fields.fold(converted, dynamic::InputObject::field).into()
        }
        // Tray's schema has no unions and no enums.
        _ => dynamic::Scalar::new(name).description(about).into(),
    }
}

fn field(field: &FieldDefinition) -> Field {
    let ty = type_ref(&field.ty);
    let mut converted = Field::new(field.name.as_str(), ty, |_| FieldFuture::from_value(None))
        .description(text(field.description.as_ref()));
    if let Some(deprecated) = field.directives.get("deprecated") {
        let reason = deprecated.specified_argument_by_name("reason");
        converted = converted.deprecation(reason.and_then(|reason| reason.as_str()));
    }
    let arguments = field.arguments.iter().map(|one| argument(one));
    arguments.fold(converted, Field::argument)
}

fn argument(input: &InputValueDefinition) -> InputValue {
    InputValue::new(input.name.as_str(), type_ref(&input.ty))
}

fn type_ref(ty: &Type) -> TypeRef {
    match ty {
        Type::Named(name) => TypeRef::named(name.as_str()),
        Type::List(item) => TypeRef::List(type_ref(item).into()),
        non_null => TypeRef::NonNull(type_ref(&non_null.clone().nullable()).into()),
    }
}

fn text(description: Option<&Node<str>>) -> &str {
    description.map_or("", |text| text)
}
