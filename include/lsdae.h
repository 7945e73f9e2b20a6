#pragma once

#include <lsdae/lsdae.h>
