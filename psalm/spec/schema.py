"""The spec format as a JSON Schema, made from the model that validates it."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from psalm.spec.drawings.options import Drawn, DrawnCurve
from psalm.spec.fields import NUMBER_PATTERN
from psalm.spec.loads import LoadTable
from psalm.spec.model import Spec

_NUMBER_WITH_UNIT = {"type": "string", "pattern": f"^{NUMBER_PATTERN}$"}


class _AsWritten(GenerateJsonSchema):
    """Describes what a file may hold, which is more than what the model ends up with."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        described = super().default_schema(schema)
        return {key: value for key, value in described.items() if (key, value) != ("default", None)}

    def float_schema(self, schema: core_schema.FloatSchema) -> JsonSchemaValue:
        return {"anyOf": [super().float_schema(schema), _NUMBER_WITH_UNIT]}

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        # An editor takes the names 1 and NO for a number and a flag.
        return super().str_schema(schema) | {"type": ["string", "number", "boolean"]}

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        return {"anyOf": [self.generate_inner(choice) for choice in schema["choices"].values()]}

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        described, section = super().model_schema(schema), schema["cls"]
        for name, field in section.model_fields.items():
            key = field.alias or name
            if field.exclude:
                del described["properties"][key]
            elif key in ("targets", "poses"):
                described["properties"][key] = {"anyOf": [described["properties"][key], *_TABLE]}
            elif key in ("curve", "polygon"):
                drawn = self.generate_inner(_rebuilt(DrawnCurve if key == "curve" else Drawn))
                described["properties"][key] = {"anyOf": [described["properties"][key], _TABLE[1], drawn]}
        if issubclass(section, LoadTable):
            described["properties"] |= _TABLE[1]["properties"] | {
                "table": {"anyOf": [described["properties"]["table"], _TABLE[0]]}
            }
        return {"anyOf": [described, *section.short_form]} if section.short_form else described

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def _rebuilt(section: type[Drawn]) -> Any:
    section.model_rebuild()
    return section.__pydantic_core_schema__


_TABLE: tuple[dict[str, Any], ...] = (
    {"type": "string", "description": "The name of a table."},
    {
        "type": "object",
        "properties": {
            "table": {"type": "string"},
            "columns": {"type": "array"},
            "decimal": {"enum": ["point", "comma"]},
            "sheet": {"type": ["string", "number"]},
        },
        "required": ["table"],
        "additionalProperties": False,
    },
)


def json_schema() -> dict[str, Any]:
    described = Spec.model_json_schema(schema_generator=_AsWritten)
    return {
        "$schema": _AsWritten.schema_dialect,
        **described,
        "title": "PSALM spec",
        "description": "A planar linkage.",
    }
