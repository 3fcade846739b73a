// Sends buffers down one or two branches of a pipeline. A branch has a streaming thread of its own
// and three elements, each of which announces every buffer with its "handoff" signal.

#include <gst/gst.h>

#include "program.h"

enum { MOST_BRANCHES = 2, ELEMENTS = 3, CACHE_LINE = 64 };

typedef struct {
  _Alignas(CACHE_LINE) int handoffs;
} Branch;

static void add_branch(GstElement* pipeline, Branch* branch, int buffers) {
  GstElement* elements[ELEMENTS] = {
      gst_element_factory_make_full("fakesrc", "num-buffers", buffers, NULL),
      gst_element_factory_make("identity", NULL),
      gst_element_factory_make("fakesink", NULL),
  };
  for (int i = 0; i < ELEMENTS; i++) {
    g_object_set(elements[i], "signal-handoffs", TRUE, NULL);
    count_calls(elements[i], "handoff", &branch->handoffs);
    gst_bin_add(GST_BIN(pipeline), elements[i]);
    if (i > 0)
      expect("linked", gst_element_link(elements[i - 1], elements[i]), TRUE);
  }
}

static void play_to_the_end(GstElement* pipeline) {
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  g_autoptr(GstMessage) last =
      gst_bus_timed_pop_filtered(bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  expect("the last message", GST_MESSAGE_TYPE(last), GST_MESSAGE_EOS);
  gst_element_set_state(pipeline, GST_STATE_NULL);
}

int main(int argc, char** argv) {
  const int buffers = start_program(argc, argv);
  const int branch_count = g_str_equal(argv[1], "two-branches") ? MOST_BRANCHES : 1;
  gst_init(NULL, NULL);

  g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_pipeline_new(NULL));
  Branch branches[MOST_BRANCHES] = {0};
  for (int i = 0; i < branch_count; i++)
    add_branch(pipeline, &branches[i], buffers);
  play_to_the_end(pipeline);
  for (int i = 0; i < branch_count; i++)
    expect("handoffs", branches[i].handoffs, ELEMENTS * buffers);
  return 0;
}
