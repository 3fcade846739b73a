// src/handlers/record_table, record_slots and record_stock: one shard, whose array keeps its size.
//
// A record's lock and the shard's are plain mutexes here, as locks.pml justifies. Each load of a
// search and each store that a search can see is a step of its own. Records count from 1.
//
// With the setting `blanks`, each record is a page, which is blanked when it is given up, and a
// thread that locks the wrong record holds it for some steps. Without, that is one step.

#define RECORDS 3
#define SLOTS 4

byte instance_of[RECORDS + 1];  // Record::instance_
bool is_locked[RECORDS + 1];
byte hazard_of[3];  // By thread.

// RecordTable::Shard
byte slots[SLOTS];
byte unused[RECORDS];
byte unused_count;
byte version;
bool shard_is_locked;

// RecordTable::key_of(). The instances have one home and one tag, but for those that the settings
// `other_home` and `other_tag` name. That home is the last slot, so that probing wraps around.
#define HOME(of) (of == other_home -> 0 : SLOTS - 1)
#define TAG(of) (of == other_tag -> 4 : 0)
#define WRAP(index) ((index) & (SLOTS - 1))
#define RECORD_IN(index) (slots[index] & 3)
#define HAS_TAG(index) ((slots[index] & 4) == TAG(instance))

#define UNLOCK(r) is_locked[r] = false

// What RecordTable::search() gives while the shard is locked.
#define PROBE(n) RECORD_IN(WRAP(HOME(instance) + n))
#define ENDS_AT(n) (PROBE(n) == NONE || instance_of[PROBE(n)] == instance)
#define SEARCH \
  (ENDS_AT(0) -> PROBE(0) : (ENDS_AT(1) -> PROBE(1) : (ENDS_AT(2) -> PROBE(2) : NONE)))

// One load of RecordSlots::ReadView::search(), which leaves a record with the right tag in `record`
#define SLOT WRAP(HOME(instance) + probes)
#define IS_MISS (probes == SLOTS || slots[SLOT] == NONE)
inline probe() {
  record = (HAS_TAG(SLOT) -> RECORD_IN(SLOT) : NONE);
  probes = probes + (record == NONE)
}

// RecordTable::search(), into `record`
inline search() {
  do
  :: atomic { record == NONE && IS_MISS; probes = 0; break }
  :: d_step { record == NONE && !IS_MISS; probe() }
  :: atomic { record != NONE && instance_of[record] == instance; probes = 0; break }
  :: d_step { record != NONE && instance_of[record] != instance; record = NONE; probes++ }
  od
}

// RecordSlots::place()
inline place() {
  i = HOME(instance);
  do
  :: slots[i] != NONE -> i = WRAP(i + 1)
  :: else -> break
  od;
  slots[i] = record | TAG(instance)
}

// RecordSlots::erase(), with the hole in `seen`. An entry's key is that of its record's instance.
#define LATER WRAP(seen + probes)
#define MUST_MOVE \
  (!hole_left && (moved_past_home || WRAP(LATER - HOME(instance_of[RECORD_IN(LATER)])) >= probes))
inline erase() {
  d_step {
    seen = HOME(instance_of[record]);
    do
    :: RECORD_IN(seen) != record -> seen = WRAP(seen + 1)
    :: else -> break
    od;
    probes = 1
  }
  do
  :: d_step {
      slots[LATER] != NONE && MUST_MOVE;
      slots[seen] = slots[LATER];
      seen = LATER;
      probes = 1
    }
  :: d_step { slots[LATER] != NONE && !MUST_MOVE; probes++ }
  :: atomic { slots[LATER] == NONE; slots[seen] = NONE; seen = 0; probes = 0; break }
  od
}

// RecordStock::take()
inline take_unused() {
  unused_count--;
  record = unused[unused_count];
  unused[unused_count] = NONE
}

// RecordTable::find_carefully(), once it has read the version into `seen`
#define MISS_IS_SURE \
  (miss_unconfirmed || \
   ((seen == version || version_read_once) && (seen % 2 == 0 || odd_version_trusted)))
inline find_carefully() {
  search();
  if
  :: d_step { record != NONE; seen = 0 }
  :: atomic { record == NONE && MISS_IS_SURE; seen = 0; goto searched }
  :: d_step { record == NONE && !MISS_IS_SURE; seen = 0 }
     atomic {
       !shard_is_locked;
       record = SEARCH;
       if
       :: record == NONE -> goto searched
       :: else
       fi
     }
  fi
}

// RecordTable::find_or_insert(), into `record`
inline find_or_insert() {
  if
  :: d_step { !shard_is_locked && SEARCH != NONE && !inserted_twice; record = SEARCH }
  :: d_step {
      !shard_is_locked && (SEARCH == NONE || inserted_twice);
      shard_is_locked = true;
      version++;
      take_unused()
    }
    instance_of[record] = instance;
    d_step { place() }
    d_step { version++; shard_is_locked = false }
  fi
}

#define MAY_LOCK(unconfirmed) \
  (record != NONE && !is_locked[record] && (instance_of[record] == instance || unconfirmed))

// RecordTable::likely_record(), which takes the first record with the tag, and the attempt of
// try_lock() to lock that. The lock may always lack the bias that this needs, so it may give up at
// any step.
inline lock_likely_record() {
  do
  :: d_step { record == NONE && !IS_MISS; probe() }
  :: atomic { MAY_LOCK(tag_trusted); is_locked[record] = true; probes = 0; goto searched }
  :: atomic { record = NONE; probes = 0; break }
  od
}

// RecordTable::lock_under_hazard(), once the hazard is published. Leaves `record` locked, or NONE.
inline lock_under_hazard() {
  if
  :: instance_of[record] == instance || hazard_unconfirmed ->
    d_step { !is_locked[record]; is_locked[record] = true }
    if
    :: d_step { instance_of[record] != instance; UNLOCK(record); record = NONE }
    :: else
    fi
  :: else -> record = NONE
  fi;
  hazard_of[self] = NONE
}

// RecordTable::find_and_lock() and lock_carefully(), or when CREATING lock_or_create(). The last
// three choices are lock_if_of(). Leaves `record` locked, or NONE.
inline lock_record() {
  if
  :: CREATING -> search()
  :: else -> lock_likely_record()
  fi;
  do
  :: d_step { record == NONE && !CREATING; seen = version }
     find_carefully()
  :: record == NONE && CREATING -> find_or_insert()
  :: atomic { MAY_LOCK(hit_unconfirmed); is_locked[record] = true; break }
  :: d_step { record != NONE && !is_locked[record] && !MAY_LOCK(hit_unconfirmed); record = NONE }
  :: d_step { record != NONE && blanks; hazard_of[self] = record }
     lock_under_hazard();
     if
     :: record != NONE -> break
     :: else
     fi
  od;
searched:
}

// RecordStock::blank_surplus()
#define HAS_HAZARD (hazard_of[0] == record || hazard_of[1] == record || hazard_of[2] == record)
inline blank() {
  if
  :: !HAS_HAZARD || hazard_ignored -> REQUIRE(no_held_lock_is_blanked, !is_locked[record])
  :: else
  fi
}

inline give_back() {
  unused[unused_count] = record;
  unused_count++;
  version++;
  shard_is_locked = false;
  record = NONE
}

// The part of RecordTable::unlock_and_trim() that gives up an idle record, and unlocks it
inline give_up_record() {
  d_step { !shard_is_locked; shard_is_locked = true; version++ }
  erase();
  instance_of[record] = NONE;
  UNLOCK(record);
  if
  :: blanks -> blank(); d_step { give_back() }
  :: d_step { !blanks; give_back() }
  fi
}
