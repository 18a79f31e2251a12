/* A comm plugin that is rank 0 of 2, with no other rank. PROBE chooses a fault. */
#include <stdlib.h>
#include <string.h>

#include "ketwork_comm.h"

static ketwork_comm table;

static int is_chosen(const char* fault) {
  const char* chosen = getenv("PROBE");
  return chosen != NULL && strcmp(chosen, fault) == 0;
}

/* For "device" it reads nothing, and reports a message that starts 8 bytes after the last, as no staged copy would. */
static const char* start_send(const void* data, size_t bytes, int32_t to, int32_t tag, void** request) {
  static const void* previous;
  (void)to, (void)tag, (void)request;
  if (is_chosen("device")) {
    const int follows = (const char*)data == (const char*)previous + 8;
    previous = data;
    return follows ? "in place" : NULL;
  }
  for (size_t n = 0; n < bytes; n++) (void)((const volatile char*)data)[n];
  return is_chosen("send") ? "the cable is cut" : NULL;
}

static const char* start_receive(void* data, size_t bytes, int32_t from, int32_t tag, void** request) {
  (void)from, (void)tag, (void)request;
  if (bytes > 0) memset(data, 0, bytes);
  return NULL;
}

/* Four zero bytes are also the other rank's goodbye. */
static const char* test(void* request, int32_t* done, size_t* bytes) {
  (void)request;
  *done = 1;
  *bytes = 4;
  return NULL;
}

static void abort_job(int32_t exit_code) {
  (void)exit_code;
}

static const char* close_job(void) {
  return NULL;
}

const char* ketwork_comm_open(const ketwork_comm** comm) {
  table = (ketwork_comm){.version = is_chosen("version") ? 99 : 1,
                         .rank = is_chosen("rank") ? 2 : 0,
                         .size = 2,
                         .max_tag = 32767,
                         .takes_device_memory = is_chosen("device"),
                         .start_send = start_send,
                         .start_receive = start_receive,
                         .test = is_chosen("gap") ? NULL : test,
                         .abort = abort_job,
                         .close = close_job};
  *comm = &table;
  return is_chosen("open") ? "no network" : NULL;
}
