// GStreamer pipelines that emit from several streaming threads and grow pads while they play.
#include <glib/gstdio.h>
#include <gst/gst.h>

enum { BUFFERS = 5000, BUFFER_SIZE = 16, BRANCHES = 3 };

// What the "handoff" handler of one sink has seen. Only that sink's thread writes it.
typedef struct {
  guint buffers;
  guint64 next_offset;
  GThread* thread;
} Tally;

static void count_in_order(GstElement* sink, GstBuffer* buffer, GstPad* pad, Tally* tally) {
  g_assert_true(GST_PAD_PARENT(pad) == sink);
  g_assert_cmpuint(GST_BUFFER_OFFSET(buffer), ==, tally->next_offset);
  tally->next_offset += gst_buffer_get_size(buffer);
  tally->buffers++;
  tally->thread = g_thread_self();
}

static GstElement* launch(const char* description) {
  g_autoptr(GError) error = NULL;
  GstElement* pipeline = gst_parse_launch(description, &error);
  g_assert_no_error(error);
  return pipeline;
}

// The pipeline keeps the element alive.
static GstElement* element(GstElement* pipeline, const char* name) {
  g_autoptr(GstElement) found = gst_bin_get_by_name(GST_BIN(pipeline), name);
  g_assert_nonnull(found);
  return found;
}

static void fail_on_error(GstBus* bus, GstMessage* message) {
  g_autoptr(GError) error = NULL;
  gst_message_parse_error(message, &error, NULL);
  g_assert_no_error(error);
}

static void set_true(gboolean* flag) { *flag = TRUE; }

// The end arrives as a detailed signal of the bus. Until then, calls `meanwhile` again and again.
static void play_to_the_end(GstElement* pipeline, void (*meanwhile)(GstElement* pipeline)) {
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  gboolean ended = FALSE;
  gst_bus_add_signal_watch(bus);
  g_signal_connect(bus, "message::error", G_CALLBACK(fail_on_error), NULL);
  g_signal_connect_swapped(bus, "message::eos", G_CALLBACK(set_true), &ended);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  while (!ended) {
    g_main_context_iteration(NULL, meanwhile == NULL);
    if (meanwhile)
      meanwhile(pipeline);
  }
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_bus_remove_signal_watch(bus);
}

static void play_three_branches(void (*meanwhile)(GstElement* pipeline)) {
  g_autofree char* description = g_strdup_printf(
      "fakesrc num-buffers=%d sizetype=fixed sizemax=%d ! tee name=t"
      "  t. ! queue ! fakesink name=0 signal-handoffs=true"
      "  t. ! queue ! fakesink name=1 signal-handoffs=true"
      "  t. ! queue ! fakesink name=2 signal-handoffs=true",
      BUFFERS, BUFFER_SIZE);
  g_autoptr(GstElement) pipeline = launch(description);
  Tally tallies[BRANCHES] = {0};
  for (int i = 0; i < BRANCHES; i++) {
    const char name[] = {(char)('0' + i), '\0'};
    g_signal_connect(element(pipeline, name), "handoff", G_CALLBACK(count_in_order), &tallies[i]);
  }
  play_to_the_end(pipeline, meanwhile);
  for (int i = 0; i < BRANCHES; i++) {
    g_assert_cmpuint(tallies[i].buffers, ==, BUFFERS);
    g_assert_true(tallies[i].thread != g_thread_self());
    g_assert_true(tallies[i].thread != tallies[(i + 1) % BRANCHES].thread);
  }
}

static void every_branch_hands_off_every_buffer_on_its_own_thread(void) {
  play_three_branches(NULL);
}

static gint visitors_connected;
static gint visitors_released;

static void check_not_released(GstElement* sink, GstBuffer* buffer, GstPad* pad, gboolean* alive) {
  g_assert_true(*alive);
}

static void release_visitor(gpointer alive, GClosure* closure) {
  *(gboolean*)alive = FALSE;
  g_free(alive);
  g_atomic_int_inc(&visitors_released);
}

static void visit_a_sink(GstElement* pipeline) {
  GstElement* sink = element(pipeline, "1");
  gboolean* alive = g_new(gboolean, 1);
  *alive = TRUE;
  const gulong id = g_signal_connect_data(sink, "handoff", G_CALLBACK(check_not_released), alive,
                                          release_visitor, 0);
  visitors_connected++;
  g_signal_handler_block(sink, id);
  g_signal_handler_unblock(sink, id);
  g_thread_yield();
  g_signal_handler_disconnect(sink, id);
}

static void handlers_come_and_go_while_buffers_flow(void) {
  play_three_branches(visit_a_sink);
  g_assert_cmpint(visitors_connected, >, 0);
  g_assert_cmpint(visitors_released, ==, visitors_connected);
}

typedef struct {
  GstElement* pipeline;
  gint pads;
  gint bytes_sent;
  gint bytes_handed_off;
  gboolean no_more_pads;
} Demultiplexed;

static void count_bytes(GstElement* sink, GstBuffer* buffer, GstPad* pad, gint* bytes) {
  g_atomic_int_add(bytes, (gint)gst_buffer_get_size(buffer));
}

// A probe is not a signal, so it is an independent count.
static GstPadProbeReturn count_bytes_sent(GstPad* pad, GstPadProbeInfo* info, gpointer bytes) {
  count_bytes(NULL, GST_PAD_PROBE_INFO_BUFFER(info), pad, bytes);
  return GST_PAD_PROBE_OK;
}

// Runs on a streaming thread.
static void add_branch(GstElement* splitter, GstPad* pad, Demultiplexed* seen) {
  GstElement* branch = gst_parse_bin_from_description(
      "queue ! fakesink name=sink signal-handoffs=true async=false", TRUE, NULL);
  g_signal_connect(element(branch, "sink"), "handoff", G_CALLBACK(count_bytes),
                   &seen->bytes_handed_off);
  gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, count_bytes_sent, &seen->bytes_sent, NULL);
  gst_bin_add(GST_BIN(seen->pipeline), branch);
  gst_element_sync_state_with_parent(branch);
  g_autoptr(GstPad) input = gst_element_get_static_pad(branch, "sink");
  g_assert_cmpint(gst_pad_link(pad, input), ==, GST_PAD_LINK_OK);
  seen->pads++;
}

// Returns the path of a new file with two streams, of 50,000 and 30,000 samples.
static char* record_two_streams(void) {
  char* path = NULL;
  g_close(g_file_open_tmp("XXXXXX.ogg", &path, NULL), NULL);
  g_autoptr(GstElement) pipeline = launch(
      "oggmux name=mux ! filesink name=file"
      "  audiotestsrc num-buffers=50 samplesperbuffer=1000 ! vorbisenc ! mux."
      "  audiotestsrc num-buffers=30 samplesperbuffer=1000 ! vorbisenc ! mux.");
  g_object_set(element(pipeline, "file"), "location", path, NULL);
  play_to_the_end(pipeline, NULL);
  return path;
}

// "decodebin" also picks its decoders through signals with accumulators and class handlers.
static void a_pad_that_appears_while_playing_gets_a_branch(void) {
  g_autofree char* path = record_two_streams();
  g_autoptr(GstElement) pipeline = launch("filesrc name=file ! decodebin name=decoder");
  g_object_set(element(pipeline, "file"), "location", path, NULL);
  Demultiplexed seen = {.pipeline = pipeline};
  GstElement* decoder = element(pipeline, "decoder");
  g_signal_connect(decoder, "pad-added", G_CALLBACK(add_branch), &seen);
  g_signal_connect_swapped(decoder, "no-more-pads", G_CALLBACK(set_true), &seen.no_more_pads);
  play_to_the_end(pipeline, NULL);
  g_unlink(path);
  g_assert_cmpint(seen.pads, ==, 2);
  g_assert_true(seen.no_more_pads);
  g_assert_cmpint(seen.bytes_sent, >=, (50 + 30) * 1000 * sizeof(float));
  g_assert_cmpint(seen.bytes_handed_off, ==, seen.bytes_sent);
}

static void push_next_number(GstElement* source, guint wanted, guint* next) {
  GstFlowReturn flow = GST_FLOW_ERROR;
  if (*next == BUFFERS) {
    g_signal_emit_by_name(source, "end-of-stream", &flow);
  } else {
    ++*next;
    g_autoptr(GstBuffer) buffer = gst_buffer_new_memdup(next, sizeof *next);
    g_signal_emit_by_name(source, "push-buffer", buffer, &flow);
  }
  g_assert_cmpint(flow, ==, GST_FLOW_OK);
}

static GstFlowReturn add_pulled_number(GstElement* sink, guint* sum) {
  g_autoptr(GstSample) sample = NULL;
  guint number = 0;
  g_signal_emit_by_name(sink, "pull-sample", &sample);
  gst_buffer_extract(gst_sample_get_buffer(sample), 0, &number, sizeof number);
  *sum += number;
  return GST_FLOW_OK;
}

static void action_signals_carry_buffers_in_and_samples_out(void) {
  g_autoptr(GstElement) pipeline =
      launch("appsrc name=in ! queue ! appsink name=out emit-signals=true sync=false");
  guint next = 0;
  guint sum = 0;
  g_signal_connect(element(pipeline, "in"), "need-data", G_CALLBACK(push_next_number), &next);
  g_signal_connect(element(pipeline, "out"), "new-sample", G_CALLBACK(add_pulled_number), &sum);
  play_to_the_end(pipeline, NULL);
  g_assert_cmpuint(sum, ==, BUFFERS * (BUFFERS + 1) / 2);
}

#define ADD(test) g_test_add_func("/gstreamer/" #test, test)

int main(int argc, char** argv) {
  gst_init(&argc, &argv);
  g_test_init(&argc, &argv, NULL);
  ADD(every_branch_hands_off_every_buffer_on_its_own_thread);
  ADD(handlers_come_and_go_while_buffers_flow);
  ADD(a_pad_that_appears_while_playing_gets_a_branch);
  ADD(action_signals_carry_buffers_in_and_samples_out);
  return g_test_run();
}
