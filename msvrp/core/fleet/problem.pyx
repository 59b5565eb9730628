import numpy as np

from libc.math cimport INFINITY

from msvrp.core.problem import METRIC_CODES

cdef enum:
    MAX_TABLE_NODES = 2100


cdef class FleetProblem:
    """A FleetData, laid out for the kernels. `space` is for its owner's use."""

    def __cinit__(self, data):
        cdef Model* model = &self.model
        self.arena, self.data, self.arrays = Arena(), data, []
        model.size, model.nodes = data.customers + 1, len(data.service)
        model.load_count, model.window_count = data.deliveries.shape[1], data.windows.shape[1]
        if not (0 < model.load_count <= MOST_LOADS and model.size < model.nodes and data.kinds):
            raise ValueError("a fleet needs a depot, a kind of vehicle and 1 to 8 kinds of load")
        if data.points is not None:
            model.space.points = <const double*> self.held(data.points, float, 2 * model.nodes)
            model.space.metric, model.space.rounded = METRIC_CODES[data.metric], data.rounded
        self.read_customers()

        cdef Kind* kinds = <Kind*> self.arena.take(len(data.kinds), sizeof(Kind))
        cdef dict tables = {}
        cdef bint spanned = False, has_breaks = False
        model.kinds, model.kind_count = kinds, len(data.kinds)
        model.reversible = True
        for index, kind in enumerate(data.kinds):
            self.read_kind(&kinds[<int> index], kind, tables)
        for index in range(model.kind_count):
            spanned |= kinds[index].spanned
            has_breaks |= kinds[index].break_count > 0
            model.profiled |= kinds[index].max_reloads > 0
            model.has_trips |= kinds[index].max_reloads > 0
            model.timed |= kinds[index].returning.close < INFINITY
        model.timed |= spanned or has_breaks
        model.reversible &= not (model.has_shipments or model.has_trips)
        model.irregular, model.may_omit = bool(data.matrices), data.may_omit
        model.extras = TIME_EXTRAS * spanned + LOAD_EXTRAS * model.load_count * model.profiled
        # The scan for a shipment sees only its own amount, not other loads at its two stops.
        shares_stops = (data.deliveries + data.pickups)[data.partners > 0].any()
        model.exactly_priced = not (
            model.has_trips or model.has_setups or has_breaks or model.window_count > 1
            or shares_stops
            or (model.has_shipments and (spanned or any(kind.limited for kind in data.kinds)))
        )

    cdef int read_customers(self) except -1:
        cdef Model* model = &self.model
        cdef int node, count = model.nodes * model.load_count
        data = self.data
        model.deliveries = <const double*> self.held(data.deliveries, float, count)
        model.pickups = <const double*> self.held(data.pickups, float, count)
        model.shipped = <const double*> self.held(data.shipped, float, count)
        count = 2 * model.nodes * model.window_count
        model.windows = <const Window*> self.held(data.windows, float, count)
        for node in range(model.load_count):
            model.load_weights[node] = data.load_weights[node]
        if not ((0 <= data.partners) & (data.partners < model.size)).all() or data.needs.min() < 0:
            raise ValueError("a partner or a need is out of range")
        columns = {
            "open": data.windows[:, 0, 0], "close": data.windows[:, -1, 1],
            "service": data.service, "setup": data.setups, "release": data.releases,
            "bulk": (data.deliveries + data.pickups + abs(data.shipped)) @ data.load_weights,
            "remoteness": data.remoteness, "prize": data.prizes, "weight": data.weights,
            "partner": data.partners, "is_delivery": data.is_delivery, "need": data.needs,
        }
        types = 7 * ["f8"] + 2 * ["i8"] + 3 * ["i4"]
        records = np.empty(model.nodes, np.dtype(list(zip(columns, types)), align=True))
        if records.itemsize != sizeof(Customer):
            raise SystemError("NumPy and the compiler lay a Customer out differently")
        for name, column in columns.items():
            records[name] = column
        model.customers = <const Customer*> self.held(records, records.dtype, model.nodes)
        model.has_shipments, model.has_setups = data.partners.any(), data.setups.any()
        model.has_trips, model.has_prizes = data.releases.any(), data.has_prizes
        model.profiled = model.has_shipments or data.pickups.any()
        model.timed = np.isfinite(columns["close"]).any()
        return 0

    cdef int read_kind(self, Kind* kind, object source, dict tables) except -1:
        cdef Model* model = &self.model
        for depot in (source.start, source.end or source.start, *source.reloads):
            if not model.size <= depot < model.nodes:
                raise ValueError(f"{depot} is no depot")
        kind.count, kind.start, kind.end = source.count, source.start, source.end
        kind.family, kind.max_stops = source.family, source.max_stops
        kind.has_siblings = sum(other.family == source.family for other in self.data.kinds) > 1
        for load in range(model.load_count):
            kind.capacity[load] = source.capacity[load]
        needs = max(len(source.meets), self.data.needs.max() + 1)
        kind.meets = <const uint8_t*> self.held(source.meets, np.uint8, needs)
        model.has_skills |= not all(source.meets)
        kind.cost = self.measure(source.cost, tables)
        kind.time = self.measure(source.time, tables)
        kind.length = self.measure(source.length, tables)
        model.reversible &= kind.cost.table == kind.cost.transposed
        kind.fixed_cost, kind.service_rate = source.fixed_cost, source.service_rate
        kind.duration_rate, kind.max_duration = source.duration_rate, source.max_duration
        kind.leaving.open, kind.leaving.close = source.leaving
        kind.returning.open, kind.returning.close = source.returning
        kind.max_driving, kind.max_length = source.max_driving, source.max_length
        kind.spanned = kind.duration_rate > 0 or kind.max_duration < INFINITY
        kind.limited = source.limited
        kind.reload_count, kind.reload_time = len(source.reloads), source.reload_time
        kind.max_reloads = source.max_reloads if source.reloads else 0
        kind.reloads = <const int32_t*> self.held(source.reloads, np.int32, kind.reload_count)
        kind.break_count = len(source.break_times)
        kind.break_times = <const double*> self.held(source.break_times, float, kind.break_count)
        kind.break_windows = <const Window*> self.held(
            source.break_windows, float, 2 * kind.break_count * model.window_count
        )
        return 0

    cdef Measure measure(self, tuple source, dict tables) except *:
        """`source` has the index of a matrix, or None for the points, and a factor."""
        cdef Measure measure = Measure(NULL, NULL, source[1])
        cdef Py_ssize_t a, b, nodes = self.model.nodes
        cdef double[:, ::1] cells
        index = source[0]
        if index is None and self.model.space.points == NULL:
            raise ValueError("a measure needs a matrix or points")
        if index is None and nodes > MAX_TABLE_NODES:
            return measure
        if index is None and index not in tables:
            cells = table = np.zeros((nodes, nodes))
            with nogil:
                for a in range(nodes):
                    for b in range(a):
                        cells[a, b] = cells[b, a] = entry(&self.model, &measure, a, b)
            tables[index] = table, table
        elif index not in tables:
            table = self.data.matrices[index]
            flipped = table.T.copy() if nodes <= MAX_TABLE_NODES else None
            tables[index] = table, table if np.array_equal(table, table.T) else flipped
        table, flipped = tables[index]
        measure.table = <const double*> self.held(table, float, nodes * nodes)
        if flipped is not None:
            measure.transposed = <const double*> self.held(flipped, float, nodes * nodes)
        return measure

    cdef const void* held(self, object values, object dtype, Py_ssize_t count) except NULL:
        """The data of an array that lives as long as this problem."""
        array = np.ascontiguousarray(values, dtype).reshape(-1)
        if len(array) != count:
            raise ValueError(f"an array has {len(array)} values, not {count}")
        cdef const uint8_t[::1] memory = (array if count else np.zeros(1)).view(np.uint8)
        self.arrays.append(memory)
        return &memory[0]

    @property
    def size(self):
        return self.model.size

    @property
    def neighbour_count(self):
        return self.model.neighbour_count

    def set_neighbours(self, lists):
        """For each customer some others, after a row for nowhere."""
        if len(lists) != self.model.size or not ((0 < lists[1:]) & (lists[1:] < len(lists))).all():
            raise ValueError("each customer needs a list of customers")
        self.model.neighbours = <const int32_t*> self.held(lists, np.int32, lists.size)
        self.model.neighbour_count = lists.shape[1]
