// src/handlers and the invocations of src/emission: threads emit, connect, disconnect and sweep on
// up to three instances whose records are recycled, and dispose of a connect_object handler's
// object.
//
// No lock is held while user code runs, so what a handler or a notifier calls is no different from
// another thread's call at that moment, and three threads also stand for calls nested three deep.
// There is one signal, with no detail, and no handler is blocked. So a Cursor is one position, and
// an indexed list's links, which are taken to be right, join all of its connected handlers.

#include "common.pml"

// Thread a does `rounds_a` operations, each chosen from the set `may_a`, and likewise b and c. The
// instances start with `on_first`, `on_second` and `on_third` handlers. With `class_first`, a class
// closure runs before them. Their lists are scanned, or with `starts_indexed` indexed, however
// many handlers they hold. With `changes_indexing`, any connection may give a list an index and any
// compaction may drop it. The faults begin at `miss_unconfirmed`.
#define SETTINGS(X)                                                                               \
  X(may_a) X(may_b) X(may_c) X(rounds_a) X(rounds_b) X(rounds_c) X(instances) X(on_first)         \
  X(on_second) X(on_third) X(other_home) X(other_tag) X(watching) X(class_first)                  \
  X(starts_indexed) X(changes_indexing) X(blanks)                                                 \
  X(miss_unconfirmed) X(odd_version_trusted) X(version_read_once) X(hit_unconfirmed)              \
  X(tag_trusted) X(inserted_twice) X(hole_left) X(moved_past_home) X(hazard_ignored)              \
  X(hazard_unconfirmed) X(trimmed_under_emission) X(release_never_deferred) X(not_passed_on)      \
  X(deferred_forgotten) X(deferred_not_cleared) X(removal_unannounced) X(append_unannounced)      \
  X(pointer_kept) X(resumed_early) X(doomed_called) X(newest_not_lowered) X(newest_raised)        \
  X(first_scan_uncut) X(not_stepped_off) X(cursor_survives_compaction) X(cursor_survives_sweep)   \
  X(sweep_unannounced) X(latecomer_walked) X(object_not_kept) X(object_never_dropped)             \
  X(kept_only_if_listed)
SETTINGS(DECLARE)

#define EMIT 1
#define CONNECT 2
#define DISCONNECT 4
#define SWEEP 8
#define DISPOSE 16
#define KEEP_OBJECT 32  // Never chosen: it is the second half of DISPOSE.

DECLARE(no_call_is_lost)
DECLARE(only_connected_handlers_are_called)
DECLARE(called_in_order_and_once)
DECLARE(latecomers_are_not_called)
DECLARE(no_dangling_array_is_scanned)
DECLARE(cursor_is_on_a_linked_handler)
DECLARE(not_released_before_call_returns)
DECLARE(released_at_most_once)
DECLARE(released_at_least_once)
DECLARE(connected_handlers_are_found)
DECLARE(record_is_the_instances)
DECLARE(one_record_for_an_instance)
DECLARE(no_held_lock_is_blanked)
DECLARE(object_lives_through_call)
DECLARE(object_is_freed)

hidden byte i, j, runner;

#define CREATING (operation == CONNECT)
#include "record_table.pml"

#define THREADS 3
#define HANDLERS 4  // Ids count from 1.
#define LAST_ID 255  // Handler::kLastId
#define NOWHERE HANDLERS  // kNowhere

// HandlerList
#define GONE 0
#define CONNECTED 1
#define DOOMED 2
typedef List {
  bool is_indexed;
  byte size;
  byte id[HANDLERS];
  byte state[HANDLERS]
}
List lists[RECORDS + 1];
byte last_id;

// Emission, one for each thread
typedef Emission {
  byte on;  // Emission::record
  byte newest_handler;
  bool has_cursor;
  byte cursor_at;  // Progress::cursor, if it has one
  byte running;  // RunningHandler::id
  bool is_dirty;
  byte handler_to_release;
  bool about_to_reference;
  bool reference_to_drop;
  // The rest is not in the engine.
  byte owed;        // The handlers that this emission has yet to call.
  byte latecomers;  // Those that were connected after it began.
  bool dangles      // Whether the array may have been freed since its scan began.
}
Emission emissions[THREADS];

// The object of handler `watching`, which g_signal_connect_object() has connected
byte references = 1;
bool watch_is_listed;
bool was_disposed;

// The truth, which no thread can see: sets of handlers.
#define BIT(handler) (1 << (handler))
byte connected_to[RECORDS + 1];
byte released;

#define DOES(wanted) (record != NONE && operation == wanted)
#define LIST lists[record]
#define EMISSION emissions[self]
#define IS(position, wanted) (LIST.state[position] == wanted)
#define COUNT(wanted) (IS(0, wanted) + IS(1, wanted) + IS(2, wanted) + IS(3, wanted))
#define IS_EMPTY (COUNT(GONE) == HANDLERS)
#define HAS_EMISSION \
  (emissions[0].on == record || emissions[1].on == record || emissions[2].on == record)
#define LIES_AT(position) (LIST.id[position] == handler && !IS(position, GONE))
#define FIND_HANDLER \
  (LIES_AT(0) -> 0 : (LIES_AT(1) -> 1 : (LIES_AT(2) -> 2 : (LIES_AT(3) -> 3 : NOWHERE))))
// The position of the first handler with an id above `last`, or else the size
#define UP_TO(position, last) (position < LIST.size && LIST.id[position] <= last)
#define FIRST_ABOVE(last) (UP_TO(0, last) + UP_TO(1, last) + UP_TO(2, last) + UP_TO(3, last))
// The first position from `from` on that is linked in the ListIndex
#define LINKED(at, from) (from <= at && IS(at, CONNECTED))
#define LINKED_FROM(from) \
  (LINKED(0, from) -> 0 : \
   (LINKED(1, from) -> 1 : (LINKED(2, from) -> 2 : (LINKED(3, from) -> 3 : NOWHERE))))
// Links::next_of()
#define NEXT_OF(at) LINKED_FROM(at + 1)

// The next handler that Stages::scan() calls
#define HEARS(at) \
  (position <= at && at < scan_end && (IS(at, CONNECTED) || (doomed_called && IS(at, DOOMED))))
#define NEXT_SCANNED \
  (HEARS(0) -> 0 : (HEARS(1) -> 1 : (HEARS(2) -> 2 : (HEARS(3) -> 3 : NOWHERE))))
// The same for Stages::walk(), which gets it from HandlerList::next_listener()
#define NEXT_WALKED \
  (position != NOWHERE && (LIST.id[position] <= EMISSION.newest_handler || latecomer_walked) -> \
   position : NOWHERE)
#define NEXT_CALLED (is_walking -> NEXT_WALKED : NEXT_SCANNED)

// What else a connection or a removal does to the list. The engine goes by its size and capacity.
#define NO_MORE 0
#define INDEXES 1
#define COMPACTS 2
#define DROPS_INDEX 3  // It compacts too.

inline choose_for_append() {
  if
  :: reshaping = NO_MORE
  :: changes_indexing && !LIST.is_indexed -> reshaping = INDEXES
  fi
}

// A list that is always scanned is always compacted, which is the harder case for a scan.
inline choose_for_removal() {
  if
  :: reshaping = COMPACTS
  :: LIST.is_indexed || changes_indexing -> reshaping = NO_MORE
  :: LIST.is_indexed && changes_indexing -> reshaping = DROPS_INDEX
  fi
}

// HandlerList::append(). Any call may move the array, where the engine's does only when it is full.
inline append() {
  LIST.is_indexed = LIST.is_indexed || reshaping == INDEXES;
  LIST.id[LIST.size] = last_id;
  LIST.state[LIST.size] = CONNECTED;
  LIST.size++;
  connected_to[instance] = connected_to[instance] | BIT(last_id);
  for (j : 0 .. THREADS - 1) {
    if
    :: emissions[j].on == record ->
      emissions[j].latecomers = emissions[j].latecomers | BIT(last_id);
      emissions[j].dangles = true
    :: else
    fi
  }
}

// Record::add(), of a handler with the next id
inline add() {
  last_id++;
  for (j : 0 .. THREADS - 1) {
    if
    :: emissions[j].on == record ->
      emissions[j].is_dirty = emissions[j].is_dirty || !append_unannounced;
      if
      :: !newest_not_lowered && (last_id - 1 < emissions[j].newest_handler || newest_raised) ->
        emissions[j].newest_handler = last_id - 1
      :: else
      fi
    :: else
    fi
  }
  append()
}

inline note_disconnection(which) {
  connected_to[instance] = connected_to[instance] & ~BIT(which);
  for (j : 0 .. THREADS - 1) {
    emissions[j].owed = emissions[j].owed & ~BIT(which)
  }
}

inline mark_emissions_dirty() {
  for (j : 0 .. THREADS - 1) {
    emissions[j].is_dirty = emissions[j].is_dirty || emissions[j].on == record
  }
}

inline empty_cursor(which) {
  emissions[which].has_cursor = false;
  emissions[which].cursor_at = 0
}

// Record::lose_cursors(). Here its callers mark the emissions as dirty.
inline lose_cursors(survives) {
  for (j : 0 .. THREADS - 1) {
    if
    :: emissions[j].on == record && !survives -> empty_cursor(j)
    :: else
    fi
  }
}

// HandlerList::step_off() for each emission, from the handler at `seen`
inline step_off() {
  for (j : 0 .. THREADS - 1) {
    if
    :: emissions[j].on == record && emissions[j].has_cursor && emissions[j].cursor_at == seen &&
       !not_stepped_off ->
      emissions[j].cursor_at = NEXT_OF(seen)
    :: else
    fi
  }
}

// Record::defer_release(). Clears `handler` if an emission has taken it.
inline defer_release() {
  runner = THREADS;
  for (i : 0 .. THREADS - 1) {
    runner = (emissions[i].on == record && emissions[i].running == handler -> i : runner)
  }
  if
  :: runner < THREADS ->
    emissions[runner].handler_to_release = handler;
    emissions[runner].is_dirty = true;
    handler = NONE
  :: else
  fi
}

// HandlerList::compact()
inline compact() {
  j = 0;
  for (i : 0 .. HANDLERS - 1) {
    if
    :: !IS(i, GONE) ->
      LIST.id[j] = LIST.id[i];
      LIST.state[j] = LIST.state[i];
      j++
    :: else
    fi
  }
  LIST.size = j;
  for (i : j .. HANDLERS - 1) {
    LIST.id[i] = NONE;
    LIST.state[i] = GONE
  }
}

// HandlerList::remove(), of the handler at `seen`. A list that is left empty is cleared.
inline remove_from_list() {
  LIST.state[seen] = GONE;
  do
  :: LIST.size > 0 && IS(LIST.size - 1, GONE) -> LIST.size--; LIST.id[LIST.size] = NONE
  :: else -> break
  od;
  reshaping = (IS_EMPTY -> DROPS_INDEX : reshaping);
  if
  :: reshaping != NO_MORE ->
    compact();
    LIST.is_indexed = LIST.is_indexed && reshaping != DROPS_INDEX
  :: else
  fi
}

// HandlerList::find() and Record::remove(). Leaves in `handler` what the caller has to release.
inline remove() {
  seen = FIND_HANDLER;
  if
  :: seen == NOWHERE ->
    REQUIRE(connected_handlers_are_found, !(connected_to[instance] & BIT(handler)));
    handler = NONE
  :: else ->
    note_disconnection(handler);
    if
    :: removal_unannounced
    :: else -> mark_emissions_dirty()
    fi;
    step_off();
    remove_from_list();
    lose_cursors((reshaping == NO_MORE || cursor_survives_compaction));
    if
    :: release_never_deferred
    :: else -> defer_release()
    fi
  fi;
  seen = 0;
  reshaping = NO_MORE
}

// Handler::release(), with no lock held
inline release() {
  if
  :: handler != NONE ->
    REQUIRE(released_at_most_once, !(released & BIT(handler)));
    released = released | BIT(handler);
    watch_is_listed = watch_is_listed && handler != watching;
    handler = NONE
  :: else
  fi
}

// RecordTable::unlock_and_trim()
#define IS_IDLE (IS_EMPTY && (!HAS_EMISSION || trimmed_under_emission))
inline unlock_and_trim() {
  if
  :: IS_IDLE -> give_up_record()
  :: d_step { !IS_IDLE; UNLOCK(record); record = NONE }
  fi
}

// Disposal::remove(). Sets `awaited` if the handler is running.
#define RUNS(which) (emissions[which].on == record && emissions[which].running == handler)
inline remove_with_object() {
  if
  :: (RUNS(0) || RUNS(1) || RUNS(2)) && !(kept_only_if_listed && FIND_HANDLER == NOWHERE) ->
    awaited = handler
  :: else
  fi;
  remove()
}

// The end of Disposal::finish(). The wait before it may be left out, or time out at any moment. One
// that ends because the calls have ended is no different from finding no emission here.
inline keep_object_for_emissions() {
  for (i : 0 .. THREADS - 1) {
    if
    :: emissions[i].on == record && emissions[i].running == awaited &&
       emissions[i].about_to_reference && !object_not_kept ->
      references++;
      emissions[i].reference_to_drop = true;
      emissions[i].is_dirty = true
    :: else
    fi
  }
}

// Record::doom_all(), which moves nothing but unlinks all. remove_all() keeps the set in `doomed`.
inline doom_all() {
  for (i : 0 .. HANDLERS - 1) {
    if
    :: IS(i, CONNECTED) ->
      LIST.state[i] = DOOMED;
      doomed = doomed | BIT(LIST.id[i]);
      note_disconnection(LIST.id[i])
    :: else
    fi
  }
  lose_cursors(cursor_survives_sweep);
  if
  :: sweep_unannounced
  :: else -> mark_emissions_dirty()
  fi
}

inline end_call() {
  REQUIRE(not_released_before_call_returns, !(released & BIT(EMISSION.running)))
}

// HandlerInvocation::before_call(), the call and after_call(), with the lock open
inline call() {
  if
  :: d_step {
      EMISSION.running == watching;
      REQUIRE(object_lives_through_call, references > 0);
      references++
    }
    EMISSION.about_to_reference = false;
    d_step { end_call(); references-- }
  :: d_step { EMISSION.running != watching; end_call() }
  fi
}

// A scan goes from `position` to `scan_end`. A walk has its own copy of the Cursor in `position`.
#define PASSED (last_called - (resumed_early && last_called != NONE))
#define CURSOR_IS_LINKED (LIST.is_indexed && (position == NOWHERE || IS(position, CONNECTED)))

// One round of Stages::run_handlers(), up to its first call
inline run_handlers() {
  is_walking = LIST.is_indexed;
  if
  :: is_walking ->  // HandlerList::start_of()
    position = FIRST_ABOVE(PASSED);
    position = LINKED_FROM(position);
    scan_end = 0
  :: else ->  // HandlerList::between()
    position = (pointer_kept -> position : FIRST_ABOVE(PASSED));
    scan_end = FIRST_ABOVE(EMISSION.newest_handler)
  fi;
  EMISSION.dangles = false
}

// Stages::run_normal_handlers(), up to its first call
inline run_normal_handlers() {
  if
  :: (EMISSION.newest_handler == LAST_ID || first_scan_uncut) && !LIST.is_indexed ->
    scan_end = LIST.size;
    EMISSION.dangles = false
  :: else -> run_handlers()
  fi
}

// What Stages::scan() and walk() do after a call that left the emission dirty
inline resume() {
  if
  :: EMISSION.has_cursor ->
    position = EMISSION.cursor_at;
    empty_cursor(self);
    REQUIRE(cursor_is_on_a_linked_handler, CURSOR_IS_LINKED)
  :: else -> run_handlers()
  fi
}

// run_deferred(), from taking the lock after the call, and then going on
inline run_deferred() {
  d_step {
    !is_locked[record] && EMISSION.is_dirty;
    EMISSION.running = NONE;
    EMISSION.is_dirty = false;
    handler = (deferred_forgotten -> NONE : EMISSION.handler_to_release);
    EMISSION.handler_to_release = (deferred_not_cleared -> handler : NONE);
    seen = EMISSION.reference_to_drop && !object_never_dropped;
    EMISSION.reference_to_drop = false;
    if
    :: handler != NONE && !not_passed_on -> defer_release()
    :: else
    fi;
    if
    :: handler == NONE && !seen -> is_locked[record] = true; resume()
    :: else
    fi
  }
  if
  :: d_step { handler != NONE || seen; release(); references = references - seen; seen = 0 }
     d_step { !is_locked[record]; is_locked[record] = true; resume() }
  :: handler == NONE && !seen
  fi
}

// FunctionInvocation::finish()
inline finish() {
  if
  :: d_step {
      !is_locked[record] && !EMISSION.is_dirty;
      is_locked[record] = true;
      EMISSION.running = NONE;
      REQUIRE(no_dangling_array_is_scanned, is_walking || !EMISSION.dangles);
      REQUIRE(cursor_is_on_a_linked_handler, !is_walking || CURSOR_IS_LINKED)
    }
  :: run_deferred()
  fi
}

// run_full(), Stages::run_once(), and the loops of scan() and walk(). A single
// emission makes one call.
inline emit() {
  atomic {
    DOES(EMIT);
    REQUIRE(record_is_the_instances, instance_of[record] == instance);
    EMISSION.on = record;
    EMISSION.newest_handler = LAST_ID;
    if
    :: class_first -> UNLOCK(record)
    :: else -> run_normal_handlers(); goto handlers
    fi
  }
  // ClassInvocation::finish() leaves `is_dirty` as it is.
  d_step { !is_locked[record]; is_locked[record] = true; run_normal_handlers() }
handlers:
  do
  :: d_step {
      NEXT_CALLED != NOWHERE;
      position = NEXT_CALLED;
      EMISSION.running = LIST.id[position];
      if
      :: is_walking ->
        position = NEXT_OF(position);
        EMISSION.has_cursor = true;
        EMISSION.cursor_at = position
      :: else -> position++
      fi;
      REQUIRE(only_connected_handlers_are_called, connected_to[instance] & BIT(EMISSION.running));
      REQUIRE(called_in_order_and_once, EMISSION.running > last_called);
      REQUIRE(latecomers_are_not_called, !(EMISSION.latecomers & BIT(EMISSION.running)));
      last_called = EMISSION.running;
      EMISSION.owed = EMISSION.owed & ~BIT(EMISSION.running);
      EMISSION.about_to_reference = EMISSION.running == watching;
      UNLOCK(record)
    }
    call();
    finish()
  :: atomic {
      NEXT_CALLED == NOWHERE;
      REQUIRE(record_is_the_instances, instance_of[record] == instance);
      EMISSION.on = NONE;
      EMISSION.newest_handler = NONE;
      EMISSION.latecomers = 0;
      position = 0;
      scan_end = 0;
      is_walking = false;
      empty_cursor(self);
      EMISSION.dangles = false;
      last_called = NONE;
      break
    }
  od
}

#define IS_BETWEEN_OPERATIONS (doomed == 0 && awaited == NONE)
#define MAY(wanted) (may & wanted) && rounds_left > 0 && IS_BETWEEN_OPERATIONS
#define IS_OF(r) (instance_of[r] == instance)
#define LOWEST(set) (set & 2 -> 1 : (set & 4 -> 2 : (set & 8 -> 3 : 4)))

inline choose_instance() {
  if
  :: instance = 1
  :: instances > 1 -> instance = 2
  :: instances > 2 -> instance = 3
  fi
}

inline choose_operation() {
  if
  :: MAY(EMIT) -> operation = EMIT; choose_instance(); EMISSION.owed = connected_to[instance]
  :: MAY(CONNECT) -> operation = CONNECT; choose_instance()
  :: MAY(SWEEP) -> operation = SWEEP; choose_instance()
  :: MAY(DISCONNECT) ->
    operation = DISCONNECT;
    if
    :: handler = 1
    :: last_id > 1 -> handler = 2
    :: last_id > 2 -> handler = 3
    :: last_id > 3 -> handler = 4
    fi;
    instance = (connected_to[2] & BIT(handler) -> 2 : (connected_to[3] & BIT(handler) -> 3 : 1))
  :: MAY(DISPOSE) ->  // on_object_disposed() and take_any(), once
    operation = DISPOSE;
    was_disposed = true;
    handler = (watch_is_listed -> watching : NONE);
    watch_is_listed = false;
    instance = 1
  fi;
  rounds_left--
}

proctype thread(byte self; byte may; byte rounds_left) {
  byte operation, instance, record, handler, seen, probes, doomed, awaited, reshaping;
  byte position, scan_end, last_called;
  bool is_walking;
  do
  :: if
     :: atomic { choose_operation() }
     :: d_step {  // The sweep goes on, with remove_handler().
         doomed != 0;
         handler = LOWEST(doomed);
         doomed = doomed & ~BIT(handler);
         operation = DISCONNECT
       }
     :: d_step { awaited != NONE; operation = KEEP_OBJECT }
     :: IS_BETWEEN_OPERATIONS && rounds_left == 0 -> break
     fi;

     lock_record();
     if
     :: d_step {
         record == NONE;
         REQUIRE(connected_handlers_are_found, !(connected_to[instance] & BIT(handler)));
         handler = NONE
       }
     :: d_step { DOES(KEEP_OBJECT); keep_object_for_emissions(); UNLOCK(record); record = NONE }
     :: if
       :: emit()
       :: atomic {
           DOES(CONNECT);
           choose_for_append();
           d_step {
             REQUIRE(record_is_the_instances, instance_of[record] == instance);
             REQUIRE(one_record_for_an_instance, IS_OF(1) + IS_OF(2) + IS_OF(3) == 1);
             if
             :: last_id < HANDLERS -> add()
             :: else
             fi;
             reshaping = NO_MORE
           }
         }
       :: atomic { DOES(DISCONNECT); choose_for_removal(); d_step { remove() } }
       :: d_step { DOES(SWEEP); doom_all() }
       :: atomic {
           DOES(DISPOSE) && handler != NONE;
           choose_for_removal();
           d_step { remove_with_object() }
         }
       :: DOES(DISPOSE) && handler == NONE
       fi;
       unlock_and_trim()
     fi;

     d_step {
       release();  // Disconnection::finish()
       REQUIRE(no_call_is_lost, EMISSION.owed == 0);
       awaited = (operation == KEEP_OBJECT -> NONE : awaited);
       references = references - (operation & (DISPOSE | KEEP_OBJECT) && awaited == NONE);
       instance = (IS_BETWEEN_OPERATIONS -> NONE : instance);
       operation = NONE
     }
  od
}

inline start_with(count) {
  if
  :: count > 0 ->
    take_unused();
    instance_of[record] = instance;
    place();
    for (i : 1 .. count) {
      add()
    }
  :: else
  fi
}

init {
  byte instance, record, reshaping;
  atomic {
    SETTINGS(READ_SETTING)
    d_step {
      for (i : 0 .. RECORDS - 1) {
        unused[i] = RECORDS - i
      }
      unused_count = RECORDS;
      reshaping = (starts_indexed -> INDEXES : NO_MORE);
      instance = 1;
      start_with(on_first);
      instance = 2;
      start_with(on_second);
      instance = 3;
      start_with(on_third);
      watch_is_listed = watching != NONE
    }
    run thread(0, may_a, rounds_a);
    run thread(1, may_b, rounds_b);
    run thread(2, may_c, rounds_c)
  }
  _nr_pr == 1;
  REQUIRE(released_at_least_once,
          (released | connected_to[1] | connected_to[2] | connected_to[3]) == BIT(last_id + 1) - 2);
  REQUIRE(object_is_freed, references == !was_disposed)
}
