#pragma once

/* The version of these headers. The build takes the project's version from here. */
#define LSDAE_VERSION_MAJOR 0
#define LSDAE_VERSION_MINOR 2
#define LSDAE_VERSION_PATCH 0
