// src/handlers/record_table: one shard with one bucket, which never grows.
//
// A record's lock and the shard's are plain mutexes here, as locks.pml justifies. Each load of a
// search and each store that a search can see is a step of its own. Records count from 1.

#define RECORDS 2

byte instance_of[RECORDS + 1];  // Record::instance_
byte next_of[RECORDS + 1];      // Record::next_
bool is_locked[RECORDS + 1];

byte bucket;
byte unused;
byte version;
bool shard_is_locked;

#define LOCK(r) d_step { !is_locked[r]; is_locked[r] = true }
#define UNLOCK(r) is_locked[r] = false

// What search() gives while the shard is locked.
#define LISTED(r) (r != NONE && instance_of[r] == instance)
#define SEARCH \
  (LISTED(bucket) -> bucket : (LISTED(next_of[bucket]) -> next_of[bucket] : NONE))

// RecordTable::search(), into `record`
inline search() {
  record = bucket;
  do
  :: record == NONE || instance_of[record] == instance -> break
  :: else -> record = next_of[record]
  od
}

// RecordTable::find_carefully()
#define MISS_IS_SURE (seen == version && (seen % 2 == 0 || odd_version_trusted))
inline find_carefully() {
  seen = version;
  search();
  if
  :: d_step { record != NONE || MISS_IS_SURE; seen = 0 }
  :: d_step { record == NONE && !MISS_IS_SURE; seen = 0 }
     d_step { !shard_is_locked; record = SEARCH }
  fi
}

// RecordTable::insert()
inline insert() {
  if
  :: !shard_is_locked && SEARCH != NONE && !inserted_twice
  :: d_step {
      !shard_is_locked && (SEARCH == NONE || inserted_twice);
      shard_is_locked = true;
      version++;
      record = unused;
      unused = next_of[record]
    }
    instance_of[record] = instance;
    next_of[record] = bucket;
    bucket = record;
    d_step { version++; shard_is_locked = false; record = NONE }
  fi
}

#define IS_CONFIRMED (instance_of[record] == instance || hit_unconfirmed)

// RecordTable::find_and_lock() and lock_carefully(), or when CREATING lock_or_create(). The last
// two choices are lock_if_of(). Leaves `record` locked, or NONE.
inline lock_record() {
  search();
  do
  :: if
     :: record == NONE && !CREATING && !miss_unconfirmed -> find_carefully()
     :: else
     fi;
     if
     :: record == NONE && !CREATING -> break
     :: record == NONE && CREATING -> insert(); search()
     :: atomic {
         record != NONE && !is_locked[record] && IS_CONFIRMED;
         is_locked[record] = true;
         break
       }
     :: d_step {
         record != NONE && !is_locked[record] && !IS_CONFIRMED;
         record = NONE
       }
     fi
  od
}

// The part of RecordTable::unlock_and_trim() that gives up an idle record
inline give_up_record() {
  d_step { !shard_is_locked; shard_is_locked = true; version++ }
  if
  :: d_step { bucket == record; bucket = next_of[record] }
  :: d_step { bucket != record; next_of[bucket] = next_of[record] }
  fi;
  instance_of[record] = NONE;
  d_step { next_of[record] = unused; unused = record }
  d_step { version++; shard_is_locked = false }
}
