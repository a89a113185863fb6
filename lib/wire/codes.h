// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every code point. The OSPF values that the LS draft asks for belong to others
 * by now, so ours come from the experimental and private ranges.
 */
#ifndef FTR_CODES_H
#define FTR_CODES_H

/* Top-level TLVs of the OSPF Router Information LSA (RFC 7770, experimental). */
#define FTR_OSPF_TLV_INSTRUCTION 32768
#define FTR_OSPF_TLV_INFORMATION 32769
/* The OSPFv3 module's: the least `ifmtu` in the area, and the trailer's boot count (RFC 7166 4.1). */
#define FTR_OSPF6_TLV_MTU	 32776
#define FTR_OSPF6_TLV_BOOT_COUNT 32777

/* The FT LSA, and the TLVs in it. With link scope, the first two name the Hashes LSA. */
#define FTR_OSPF_OPAQUE_TYPE	200
#define FTR_OSPF6_FUNCTION_CODE 8176
#define FTR_OSPF_TLV_LINKS	1
#define FTR_OSPF_TLV_BLOCKS	2
#define FTR_OSPF_TLV_SUMMARY	3
#define FTR_OSPF_TLV_STATIC	4

/* Top-level TLVs of an IS-IS LSP, as the LS draft asks; and the two that follow. */
#define FTR_ISIS_TLV_LINKS	 151
#define FTR_ISIS_TLV_BLOCKS	 152
#define FTR_ISIS_TLV_INSTRUCTION 153
#define FTR_ISIS_TLV_INFORMATION 154
#define FTR_ISIS_TLV_SUMMARY	 155
#define FTR_ISIS_TLV_STATIC	 156

/* In hellos: a TLV of IS-IS, and a private one of OSPF's LLS with RFC 5612's enterprise number. */
#define FTR_ISIS_TLV_HASHES 157
#define FTR_LLS_TLV_HASHES  32768
#define FTR_LLS_ENTERPRISE  32473

/* RFC 9667 in IS-IS: two TLVs of an LSP, one of a hello, and sub-TLVs of TLVs 242 and 22. */
#define FTR_ISIS_TLV_NODE_IDS	      17
#define FTR_ISIS_TLV_PATH	      18
#define FTR_ISIS_TLV_REQUEST	      19
#define FTR_ISIS_TLV_CAPABILITY	      242
#define FTR_ISIS_SUB_AREA_LEADER      27
#define FTR_ISIS_SUB_DYNAMIC_FLOODING 28
#define FTR_ISIS_SUB_LINK_ATTRIBUTES  19
#define FTR_ISIS_LINK_LEEF	      0x4

/*
 * BGP-LS TLVs, from the private range: the BGP draft's, and then ours. The first four
 * and the Instruction and Information TLVs are attributes of the Node NLRI.
 */
#define FTR_BGP_TLV_LEADER_PRIORITY 65001
#define FTR_BGP_TLV_NODE_FLOOD	    65002
#define FTR_BGP_TLV_NODE_ALGORITHM  65003
#define FTR_BGP_TLV_ALGORITHMS	    65004
#define FTR_BGP_TLV_NODE_IDS	    65005
#define FTR_BGP_TLV_PATHS	    65006
#define FTR_BGP_TLV_CONNECTION	    65007
#define FTR_BGP_TLV_INSTRUCTION	    65010
#define FTR_BGP_TLV_INFORMATION	    65011
#define FTR_BGP_TLV_STATIC	    65012

/* Sub-TLVs of the Information TLV. Only the first is the draft's. */
#define FTR_SUB_LEADERS	   1
#define FTR_SUB_ALGORITHMS 2
#define FTR_SUB_MAX_DEGREE 3
#define FTR_SUB_DETECTION  4
#define FTR_SUB_UNRELIABLE 5
#define FTR_SUB_REFLECTORS 6
#define FTR_SUB_HASHES	   7

/* Algorithms. */
#define FTR_ALGORITHM_LEADERS_OWN	 0
#define FTR_ALGORITHM_MIN_DEGREE	 1
#define FTR_ALGORITHM_LEAF_CONSTRAINT	 2
#define FTR_ALGORITHM_RESILIENT		 200
#define FTR_ALGORITHM_MIN_DEGREE_TRANSIT 203
#define FTR_ALGORITHM_FOREST		 204
#define FTR_RFC9667_MIN_DEGREE		 201
#define FTR_RFC9667_LEAF_CONSTRAINT	 202
/* Plus an enum ftr_tree_variant: up to 224. */
#define FTR_ALGORITHM_TREES 210

/* ZAPI opaque message types: module to daemon, and back. */
#define FTR_ZAPI_REPORT 0x46540001
#define FTR_ZAPI_ORDER	0x46540002

#endif
