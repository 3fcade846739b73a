// What the models share.
//
// A *setting* is a size, a scenario or a planted fault. It is read from the environment when the
// search starts, so that one compiled verifier serves for every check of a model.

#define DECLARE(name) hidden byte name;
#define READ_SETTING(name) c_code { name = getenv(#name) ? atoi(getenv(#name)) : 0; };

// Going through a variable makes the verifier name the property that failed.
#define REQUIRE(property, condition) atomic { property = (condition); assert(property) }

#define NONE 0
