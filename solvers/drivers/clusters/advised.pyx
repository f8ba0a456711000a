"""`clusters(auto)`: cluster minimality by semijoins, or else by PerTuple or AllSol as advised, where affordable."""

from ...relational.parts import connected_parts
from ...structure import join_forest

from libc.stdint cimport int32_t, int64_t, uint8_t

from ...core.bits cimport highest_bit
from ...core.engine cimport Engine
from ...core.state cimport State, fail
from ...relational.consistency cimport RelationalConsistency
from ...relational.dual_search cimport FINISHED, REFUTED, UNFINISHED, Outcome
from .driver cimport Cluster, Clusters
from .join_tree cimport JoinTree

cdef enum:
    UNASKED, PER_TUPLE, ALL_SOLUTIONS, TOO_COSTLY
    BANDS = 32

PLANS = {"pertuple": PER_TUPLE, "allsol": ALL_SOLUTIONS, None: TOO_COSTLY}


cdef class AdvisedCluster(RelationalConsistency):
    cdef object advice
    cdef int64_t trial
    cdef int64_t search_limit
    cdef bint at_root
    cdef bint skips
    cdef public bint skipped
    # A plan for each combination and each fourfold band of its live tuples. It outlasts backtracking, so the adviser
    # is asked, and a limit is overrun, at most once a band.
    cdef uint8_t* plans
    cdef void** trees  # By combination: its JoinTree, or NULL if it is cyclic.
    cdef list held
    cdef bint acyclic
    cdef bint visited

    def __init__(self, advice, tables, trial, search_limit):
        cdef Engine engine = advice.engine
        scopes = engine.network.scopes
        combinations = connected_parts([scopes[number] for number in tables])
        RelationalConsistency.__init__(self, engine, tables, combinations, blocks="all", supports="one")
        self.advice, self.trial, self.search_limit = advice, trial, search_limit
        self.skips = advice.skips
        self.plans = <uint8_t*>engine.allocate(self.combination_count, BANDS)
        self.find_trees(tables)

    cdef int find_trees(self, object tables) except -1:
        """Only for the combinations that are kept. In the others no tables share two variables, and GAC is enough."""
        cdef int32_t combination
        cdef int64_t index, first, end
        scopes = self.engine.network.scopes
        self.trees = <void**>self.engine.allocate(self.combination_count, sizeof(void*))
        self.held = []
        for combination in range(self.combination_count):
            first, end = self.starts[combination], self.starts[combination + 1]
            numbers = [tables[self.places[index]] for index in range(first, end)]
            forest = join_forest([scopes[number] for number in numbers], budget=self.engine.budget)
            if forest is not None:
                ordered = [numbers[place] for place in forest.order.tolist()]
                tree = JoinTree(self.advice.semijoins, ordered, forest.parents.tolist())
                self.held.append(tree)
                self.trees[combination] = <void*>tree
        self.acyclic = len(self.held) == self.combination_count
        return 0

    cdef Outcome filter(self, State* state, int32_t combination, int64_t tuples) noexcept nogil:
        cdef uint8_t* plan = self.plans + combination * BANDS + highest_bit(tuples) // 2
        cdef Outcome outcome = UNFINISHED
        if self.trees[combination] != NULL:
            if not (<JoinTree>self.trees[combination]).settle(state):
                return REFUTED
            return UNFINISHED if state.stopped else FINISHED
        if self.skipped:
            return outcome
        if self.at_root or plan[0] == UNASKED:
            # Most clusters are done sooner than the adviser could answer.
            outcome = self.search.per_tuple(state, self.trial)
            if outcome != UNFINISHED or state.stopped:
                return outcome
            with gil:
                self.consult(plan)
        if self.at_root or state.stopped:
            return outcome
        if plan[0] != TOO_COSTLY:
            outcome = self.follow(state, plan[0])
            if outcome == UNFINISHED and not state.stopped:
                plan[0] = PER_TUPLE + ALL_SOLUTIONS - plan[0]
                outcome = self.follow(state, plan[0])
            if outcome == UNFINISHED and not state.stopped:
                plan[0] = TOO_COSTLY
        self.skipped = self.skips and plan[0] == TOO_COSTLY
        return outcome

    cdef Outcome follow(self, State* state, uint8_t plan) noexcept nogil:
        if plan == PER_TUPLE:
            return self.search.per_tuple(state, self.search_limit // 2)
        return self.search.all_solutions(state, self.search_limit // 2)

    cdef void consult(self, uint8_t* plan) noexcept:
        try:
            tables = tuple([self.search.loaded[place].table.number for place in range(self.search.loaded_count)])
            if self.at_root:
                self.advice.put_off(tables, self)
            else:
                plan[0] = PLANS[self.advice.choose(tables, self.search_limit)]
        except BaseException as error:
            self.engine.abort(error)


cdef class AdvisedClusters(Clusters):
    cdef readonly object advice
    cdef int64_t acyclic_count

    def __init__(self, base, tree, parts, queue, advice):
        Clusters.__init__(self, base, tree, [<AdvisedCluster?>part if part else None for part in parts], queue)
        self.advice = advice

    def statistics(self):
        return {"acyclic_clusters": self.acyclic_count}

    cdef bint start(self, State* state) noexcept nogil:
        Clusters.start(self, state)
        if self.at_root:
            with gil:
                self.forget()
        return True

    cdef void forget(self) noexcept:
        try:
            self.advice.start()
        except BaseException as error:
            self.engine.abort(error)

    cdef bint enforce_cluster(self, State* state, Cluster* cluster) noexcept nogil:
        if not (<AdvisedCluster>cluster.part).visited:
            (<AdvisedCluster>cluster.part).visited = True
            self.acyclic_count += (<AdvisedCluster>cluster.part).acyclic
        (<AdvisedCluster>cluster.part).at_root = self.at_root
        return (<AdvisedCluster>cluster.part).enforce(state)

    cdef bint resume(self, State* state) noexcept nogil:
        with gil:
            try:
                return self.advice.resume() or fail(state, -1)
            except BaseException as error:
                self.engine.abort(error)
                return True
