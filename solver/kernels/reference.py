"""Passing a named tuple between compiled functions by its address.

numba passes a tuple of arrays as all their fields, well over a hundred numbers for a search's workspace. Compiling that
for every small helper takes longer than compiling what the helpers do.
"""

from typing import TYPE_CHECKING, Any, TypeVar

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

T = TypeVar("T")


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target})")


@register_model(_Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        field = reference.target[reference.target.fields.index(name)]
        return _Reference(field) if isinstance(field, types.BaseNamedTuple) else field


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    place = reference.target.fields.index(name)
    field, field_address = reference.target[place], cgutils.gep_inbounds(builder, address, 0, place)
    if isinstance(field, types.BaseNamedTuple):
        return field_address
    return impl_ret_borrowed(context, builder, field, builder.load(field_address))


if TYPE_CHECKING:

    def by_reference(value: T) -> T: ...

else:

    @intrinsic
    def by_reference(_, value):
        """A view of a named tuple that has its fields, but cannot be unpacked or returned.

        It does not keep the arrays alive: the tuple must be an argument, or be used again after the view.
        """
        if not isinstance(value, types.BaseNamedTuple):  # a view already, or None
            return value(value), lambda _, builder, __, values: values[0]
        return _Reference(value)(value), lambda _, builder, __, values: cgutils.alloca_once_value(builder, values[0])
