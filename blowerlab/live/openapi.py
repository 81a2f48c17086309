"""The route for samples, as the OpenAPI document describes it."""

from typing import Any

from drf_spectacular.plumbing import ResolvedComponent

from blowerlab.api.openapi.operations import OperationSchema
from blowerlab.api.openapi.parts import Schema, ref
from blowerlab.live.batches import SampleBatch, SampleReceipt

BATCH = {
    "sent_at": "2026-03-13T09:50:01.020Z",
    "samples": [
        {
            "id": "0b0f6c1e-6f0c-4f55-9d53-1d5c2f6a7e10",
            "at": "2026-03-13T09:50:01.000Z",
            "interval": 1,
            "channels": [
                {"name": "P outlet", "unit": "kPa(g)", "value": 60.12},
                {"name": "T inlet", "unit": "degC", "problem": "The device did not answer."},
            ],
        }
    ],
}
RECEIPT = {
    "stand": "Stand 1",
    "stand_id": "66666666-0b1d-4c5e-8a7f-3e9d2c6b1a04",
    "stored": 1,
    "repeated": 0,
    "now": "2026-03-13T09:50:01.034Z",
}
TOKEN = {
    "type": "http",
    "scheme": "bearer",
    "description": "It is made on the stand's page, and can only post that stand's samples.",
}


class SamplesSchema(OperationSchema):
    def get_auth(self) -> list[Schema]:
        scheme = ResolvedComponent("stand_token", ResolvedComponent.SECURITY_SCHEMA, TOKEN, "stand")
        self.registry.register_on_missing(scheme)
        return [{scheme.name: []}]

    def get_override_parameters(self) -> list[Any]:
        return []

    def get_operation(self, *args: Any, **kwargs: Any) -> Schema | None:
        operation = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
        for model in (SampleBatch, SampleReceipt):
            whole = model.model_json_schema(ref_template=ref("{model}")["$ref"])
            for name, schema in {**whole.pop("$defs", {}), model.__name__: whole}.items():
                component = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, name)
                self.registry.register_on_missing(component)
        operation["requestBody"]["content"]["application/json"]["example"] = BATCH
        operation["responses"]["200"]["content"]["application/json"]["example"] = RECEIPT
        return operation
