# flake8: noqa
# mypy: ignore-errors
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
KIND_UNSPECIFIED: Kind
ORACLE: Kind
RECOGNIZER: Kind
SPLITTER: Kind
STRATEGY: Kind

class Answer(_message.Message):
    __slots__ = ["id", "job", "units"]
    ID_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    id: int
    job: int
    units: _containers.RepeatedScalarFieldContainer[bool]
    def __init__(self, job: _Optional[int] = ..., id: _Optional[int] = ..., units: _Optional[_Iterable[bool]] = ...) -> None: ...

class AskRequest(_message.Message):
    __slots__ = ["instance", "points", "scale"]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    SCALE_FIELD_NUMBER: _ClassVar[int]
    instance: int
    points: _containers.RepeatedCompositeFieldContainer[Point]
    scale: Scale
    def __init__(self, instance: _Optional[int] = ..., points: _Optional[_Iterable[_Union[Point, _Mapping]]] = ..., scale: _Optional[_Union[Scale, _Mapping]] = ...) -> None: ...

class AskResponse(_message.Message):
    __slots__ = ["failure", "observations", "units"]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    OBSERVATIONS_FIELD_NUMBER: _ClassVar[int]
    UNITS_FIELD_NUMBER: _ClassVar[int]
    failure: Failure
    observations: _containers.RepeatedCompositeFieldContainer[Observation]
    units: _containers.RepeatedScalarFieldContainer[bool]
    def __init__(self, failure: _Optional[_Union[Failure, _Mapping]] = ..., units: _Optional[_Iterable[bool]] = ..., observations: _Optional[_Iterable[_Union[Observation, _Mapping]]] = ...) -> None: ...

class Axis(_message.Message):
    __slots__ = ["item", "levels", "name"]
    ITEM_FIELD_NUMBER: _ClassVar[int]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    item: Value
    levels: _containers.RepeatedCompositeFieldContainer[Value]
    name: str
    def __init__(self, name: _Optional[str] = ..., levels: _Optional[_Iterable[_Union[Value, _Mapping]]] = ..., item: _Optional[_Union[Value, _Mapping]] = ...) -> None: ...

class CreateRequest(_message.Message):
    __slots__ = ["args", "grid", "instance", "kind", "name"]
    class ArgsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Value, _Mapping]] = ...) -> None: ...
    ARGS_FIELD_NUMBER: _ClassVar[int]
    GRID_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    args: _containers.MessageMap[str, Value]
    grid: Grid
    instance: int
    kind: Kind
    name: str
    def __init__(self, instance: _Optional[int] = ..., kind: _Optional[_Union[Kind, str]] = ..., name: _Optional[str] = ..., args: _Optional[_Mapping[str, Value]] = ..., grid: _Optional[_Union[Grid, _Mapping]] = ...) -> None: ...

class CreateResponse(_message.Message):
    __slots__ = ["batch_size", "conventions", "cubes_in_flight", "failure", "fingerprint", "identity", "measures", "serial", "steady"]
    BATCH_SIZE_FIELD_NUMBER: _ClassVar[int]
    CONVENTIONS_FIELD_NUMBER: _ClassVar[int]
    CUBES_IN_FLIGHT_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    IDENTITY_FIELD_NUMBER: _ClassVar[int]
    MEASURES_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    STEADY_FIELD_NUMBER: _ClassVar[int]
    batch_size: int
    conventions: _containers.RepeatedScalarFieldContainer[str]
    cubes_in_flight: int
    failure: Failure
    fingerprint: str
    identity: str
    measures: bool
    serial: bool
    steady: bool
    def __init__(self, failure: _Optional[_Union[Failure, _Mapping]] = ..., steady: bool = ..., cubes_in_flight: _Optional[int] = ..., batch_size: _Optional[int] = ..., serial: bool = ..., identity: _Optional[str] = ..., conventions: _Optional[_Iterable[str]] = ..., fingerprint: _Optional[str] = ..., measures: bool = ...) -> None: ...

class Cube(_message.Message):
    __slots__ = ["bottom", "reflected", "top"]
    BOTTOM_FIELD_NUMBER: _ClassVar[int]
    REFLECTED_FIELD_NUMBER: _ClassVar[int]
    TOP_FIELD_NUMBER: _ClassVar[int]
    bottom: Point
    reflected: bool
    top: Point
    def __init__(self, bottom: _Optional[_Union[Point, _Mapping]] = ..., top: _Optional[_Union[Point, _Mapping]] = ..., reflected: bool = ...) -> None: ...

class DescribeRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class DescribeResponse(_message.Message):
    __slots__ = ["parts"]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    parts: _containers.RepeatedCompositeFieldContainer[Part]
    def __init__(self, parts: _Optional[_Iterable[_Union[Part, _Mapping]]] = ...) -> None: ...

class Dict(_message.Message):
    __slots__ = ["entries"]
    class EntriesEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: Value
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[Value, _Mapping]] = ...) -> None: ...
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.MessageMap[str, Value]
    def __init__(self, entries: _Optional[_Mapping[str, Value]] = ...) -> None: ...

class Done(_message.Message):
    __slots__ = ["failure", "job"]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    failure: Failure
    job: int
    def __init__(self, job: _Optional[int] = ..., failure: _Optional[_Union[Failure, _Mapping]] = ...) -> None: ...

class Failure(_message.Message):
    __slots__ = ["message", "reason"]
    class Reason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    ERROR: Failure.Reason
    MEMORY: Failure.Reason
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    STOP: Failure.Reason
    UNDO: Failure.Reason
    message: str
    reason: Failure.Reason
    def __init__(self, message: _Optional[str] = ..., reason: _Optional[_Union[Failure.Reason, str]] = ...) -> None: ...

class Grid(_message.Message):
    __slots__ = ["axes", "maxima"]
    AXES_FIELD_NUMBER: _ClassVar[int]
    MAXIMA_FIELD_NUMBER: _ClassVar[int]
    axes: _containers.RepeatedCompositeFieldContainer[Axis]
    maxima: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, maxima: _Optional[_Iterable[int]] = ..., axes: _Optional[_Iterable[_Union[Axis, _Mapping]]] = ...) -> None: ...

class HostMessage(_message.Message):
    __slots__ = ["answers", "cancelled", "jobs"]
    ANSWERS_FIELD_NUMBER: _ClassVar[int]
    CANCELLED_FIELD_NUMBER: _ClassVar[int]
    JOBS_FIELD_NUMBER: _ClassVar[int]
    answers: _containers.RepeatedCompositeFieldContainer[Answer]
    cancelled: _containers.RepeatedScalarFieldContainer[int]
    jobs: _containers.RepeatedCompositeFieldContainer[Job]
    def __init__(self, jobs: _Optional[_Iterable[_Union[Job, _Mapping]]] = ..., answers: _Optional[_Iterable[_Union[Answer, _Mapping]]] = ..., cancelled: _Optional[_Iterable[int]] = ...) -> None: ...

class Job(_message.Message):
    __slots__ = ["bounded", "grid", "id", "instance", "lower_units", "seed", "upper_zeros", "workers"]
    BOUNDED_FIELD_NUMBER: _ClassVar[int]
    GRID_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    LOWER_UNITS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    UPPER_ZEROS_FIELD_NUMBER: _ClassVar[int]
    WORKERS_FIELD_NUMBER: _ClassVar[int]
    bounded: bool
    grid: Grid
    id: int
    instance: int
    lower_units: _containers.RepeatedCompositeFieldContainer[Point]
    seed: int
    upper_zeros: _containers.RepeatedCompositeFieldContainer[Point]
    workers: int
    def __init__(self, id: _Optional[int] = ..., instance: _Optional[int] = ..., grid: _Optional[_Union[Grid, _Mapping]] = ..., lower_units: _Optional[_Iterable[_Union[Point, _Mapping]]] = ..., upper_zeros: _Optional[_Iterable[_Union[Point, _Mapping]]] = ..., workers: _Optional[int] = ..., seed: _Optional[int] = ..., bounded: bool = ...) -> None: ...

class List(_message.Message):
    __slots__ = ["items"]
    ITEMS_FIELD_NUMBER: _ClassVar[int]
    items: _containers.RepeatedCompositeFieldContainer[Value]
    def __init__(self, items: _Optional[_Iterable[_Union[Value, _Mapping]]] = ...) -> None: ...

class Observation(_message.Message):
    __slots__ = ["detail", "grade", "number", "remark", "skipped", "unit"]
    DETAIL_FIELD_NUMBER: _ClassVar[int]
    GRADE_FIELD_NUMBER: _ClassVar[int]
    NUMBER_FIELD_NUMBER: _ClassVar[int]
    REMARK_FIELD_NUMBER: _ClassVar[int]
    SKIPPED_FIELD_NUMBER: _ClassVar[int]
    UNIT_FIELD_NUMBER: _ClassVar[int]
    detail: str
    grade: str
    number: float
    remark: str
    skipped: bool
    unit: bool
    def __init__(self, unit: bool = ..., skipped: bool = ..., number: _Optional[float] = ..., grade: _Optional[str] = ..., remark: _Optional[str] = ..., detail: _Optional[str] = ...) -> None: ...

class Param(_message.Message):
    __slots__ = ["default", "description", "name", "required"]
    DEFAULT_FIELD_NUMBER: _ClassVar[int]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    REQUIRED_FIELD_NUMBER: _ClassVar[int]
    default: Value
    description: str
    name: str
    required: bool
    def __init__(self, name: _Optional[str] = ..., description: _Optional[str] = ..., default: _Optional[_Union[Value, _Mapping]] = ..., required: bool = ...) -> None: ...

class Part(_message.Message):
    __slots__ = ["description", "kind", "name", "params"]
    DESCRIPTION_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    PARAMS_FIELD_NUMBER: _ClassVar[int]
    description: str
    kind: Kind
    name: str
    params: _containers.RepeatedCompositeFieldContainer[Param]
    def __init__(self, kind: _Optional[_Union[Kind, str]] = ..., name: _Optional[str] = ..., description: _Optional[str] = ..., params: _Optional[_Iterable[_Union[Param, _Mapping]]] = ...) -> None: ...

class PluginMessage(_message.Message):
    __slots__ = ["done", "questions"]
    DONE_FIELD_NUMBER: _ClassVar[int]
    QUESTIONS_FIELD_NUMBER: _ClassVar[int]
    done: _containers.RepeatedCompositeFieldContainer[Done]
    questions: _containers.RepeatedCompositeFieldContainer[Question]
    def __init__(self, questions: _Optional[_Iterable[_Union[Question, _Mapping]]] = ..., done: _Optional[_Iterable[_Union[Done, _Mapping]]] = ...) -> None: ...

class Point(_message.Message):
    __slots__ = ["levels"]
    LEVELS_FIELD_NUMBER: _ClassVar[int]
    levels: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, levels: _Optional[_Iterable[int]] = ...) -> None: ...

class Question(_message.Message):
    __slots__ = ["id", "job", "points"]
    ID_FIELD_NUMBER: _ClassVar[int]
    JOB_FIELD_NUMBER: _ClassVar[int]
    POINTS_FIELD_NUMBER: _ClassVar[int]
    id: int
    job: int
    points: _containers.RepeatedCompositeFieldContainer[Point]
    def __init__(self, job: _Optional[int] = ..., id: _Optional[int] = ..., points: _Optional[_Iterable[_Union[Point, _Mapping]]] = ...) -> None: ...

class Scale(_message.Message):
    __slots__ = ["at_most", "grades", "limits", "numbers"]
    AT_MOST_FIELD_NUMBER: _ClassVar[int]
    GRADES_FIELD_NUMBER: _ClassVar[int]
    LIMITS_FIELD_NUMBER: _ClassVar[int]
    NUMBERS_FIELD_NUMBER: _ClassVar[int]
    at_most: bool
    grades: _containers.RepeatedScalarFieldContainer[str]
    limits: _containers.RepeatedScalarFieldContainer[float]
    numbers: bool
    def __init__(self, numbers: bool = ..., grades: _Optional[_Iterable[str]] = ..., at_most: bool = ..., limits: _Optional[_Iterable[float]] = ...) -> None: ...

class SplitRequest(_message.Message):
    __slots__ = ["grid", "instance"]
    GRID_FIELD_NUMBER: _ClassVar[int]
    INSTANCE_FIELD_NUMBER: _ClassVar[int]
    grid: Grid
    instance: int
    def __init__(self, instance: _Optional[int] = ..., grid: _Optional[_Union[Grid, _Mapping]] = ...) -> None: ...

class SplitResponse(_message.Message):
    __slots__ = ["cubes", "failure"]
    CUBES_FIELD_NUMBER: _ClassVar[int]
    FAILURE_FIELD_NUMBER: _ClassVar[int]
    cubes: _containers.RepeatedCompositeFieldContainer[Cube]
    failure: Failure
    def __init__(self, failure: _Optional[_Union[Failure, _Mapping]] = ..., cubes: _Optional[_Iterable[_Union[Cube, _Mapping]]] = ...) -> None: ...

class Value(_message.Message):
    __slots__ = ["dict", "flag", "integer", "list", "real", "text"]
    DICT_FIELD_NUMBER: _ClassVar[int]
    FLAG_FIELD_NUMBER: _ClassVar[int]
    INTEGER_FIELD_NUMBER: _ClassVar[int]
    LIST_FIELD_NUMBER: _ClassVar[int]
    REAL_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    dict: Dict
    flag: bool
    integer: int
    list: List
    real: float
    text: str
    def __init__(self, flag: bool = ..., integer: _Optional[int] = ..., real: _Optional[float] = ..., text: _Optional[str] = ..., list: _Optional[_Union[List, _Mapping]] = ..., dict: _Optional[_Union[Dict, _Mapping]] = ...) -> None: ...

class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
