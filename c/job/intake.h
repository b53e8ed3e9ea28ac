// From the files to data that is ready to fit, on one rank or shared among all.
#pragma once
#include "analysis/plan.h"
#include "job/options.h"
#include "read/collect/input.h"

typedef struct {
  Input input, given; // the second is the map of --fix or --xinit
  Coordinates *map;   // its coordinates, or NULL
  Ranks ranks;        // that share the job
  bool idle;          // this rank has no part in it
} Intake;

// The settings take over those that the file carries.
bool take_in(Intake *intake, Options *options, Arena *arena);

// For a result in this format.
bool plan_intake(Plan *plan, Intake *intake, Settings *settings, OutputFormat format, Arena *arena);
