/* An "external" comm plugin that passes messages as files in a folder, which every rank must be able to reach.
 *
 *   cc -shared -fPIC -I node_modules/ketwork/native/include mailbox.c -o mailbox.so
 *   export MAILBOX=$(mktemp -d) SIZE=2 KETWORK_COMM='{"name":"external","soname":"./mailbox.so"}'
 *   RANK=0 node program.js & RANK=1 node program.js
 *
 * The file FROM.TO.TAG holds at most one message. A send is done once it has put its message there, and a receive once
 * it has taken one away. */
#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ketwork_comm.h"

enum { kPathLength = 4096 };

typedef struct {
  const void* source;
  void* target;
  size_t bytes;
  int is_receive;
  char path[kPathLength];
} request_t;

static ketwork_comm table;
static const char* folder;
/* Where this rank writes a message before others may see it, and the file whose presence ends the job. */
static char draft_path[kPathLength];
static char abort_path[kPathLength];

static const char* start(request_t plan, int32_t from, int32_t to, int32_t tag, void** request) {
  snprintf(plan.path, sizeof plan.path, "%s/%d.%d.%d", folder, from, to, tag);
  *request = malloc(sizeof plan);
  if (*request == NULL) return strerror(errno);
  *(request_t*)*request = plan;
  return NULL;
}

static const char* start_send(const void* data, size_t bytes, int32_t to, int32_t tag, void** request) {
  return start((request_t){.source = data, .bytes = bytes}, table.rank, to, tag, request);
}

static const char* start_receive(void* data, size_t bytes, int32_t from, int32_t tag, void** request) {
  return start((request_t){.target = data, .bytes = bytes, .is_receive = 1}, from, table.rank, tag, request);
}

static const char* put(const request_t* request) {
  FILE* file = fopen(draft_path, "wb");
  if (file == NULL) return strerror(errno);
  const int is_whole = request->bytes == 0 || fwrite(request->source, request->bytes, 1, file) == 1;
  return fclose(file) == 0 && is_whole && rename(draft_path, request->path) == 0 ? NULL : strerror(errno);
}

static const char* take(const request_t* request, size_t* bytes) {
  FILE* file = fopen(request->path, "rb");
  if (file == NULL) return strerror(errno);
  *bytes = request->bytes == 0 ? 0 : fread(request->target, 1, request->bytes, file);
  if (fgetc(file) != EOF) *bytes += 1;
  return fclose(file) == 0 && unlink(request->path) == 0 ? NULL : strerror(errno);
}

static const char* test(void* handle, int32_t* done, size_t* bytes) {
  if (access(abort_path, F_OK) == 0) _exit(1);
  request_t* request = handle;
  const int is_full = access(request->path, F_OK) == 0;
  *done = is_full == request->is_receive;
  if (!*done) return NULL;
  const char* failure = request->is_receive ? take(request, bytes) : put(request);
  free(request);
  return failure;
}

static void abort_job(int32_t exit_code) {
  FILE* file = fopen(abort_path, "w");
  if (file != NULL) fclose(file);
  _exit(exit_code);
}

static const char* close_job(void) {
  return NULL;
}

const char* ketwork_comm_open(const ketwork_comm** comm) {
  const char* rank = getenv("RANK");
  const char* size = getenv("SIZE");
  folder = getenv("MAILBOX");
  if (rank == NULL || size == NULL || folder == NULL) return "Set RANK, SIZE and MAILBOX.";
  table = (ketwork_comm){
      .version = KETWORK_COMM_VERSION,
      .rank = atoi(rank),
      .size = atoi(size),
      .max_tag = INT32_MAX,
      .start_send = start_send,
      .start_receive = start_receive,
      .test = test,
      .abort = abort_job,
      .close = close_job,
  };
  snprintf(draft_path, sizeof draft_path, "%s/draft.%d", folder, table.rank);
  snprintf(abort_path, sizeof abort_path, "%s/abort", folder);
  *comm = &table;
  return NULL;
}
