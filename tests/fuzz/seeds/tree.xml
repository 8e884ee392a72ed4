<?xml version="1.0" encoding="UTF-8"?>
<opsa-mef><define-fault-tree name="F"><label>Tree</label>
<define-gate name="t"><or><gate name="C.g"/><cardinality min="1" max="2"><event name="a"/><not><event name="h"/></not><event name="b"/></cardinality></or></define-gate>
<define-component name="C" role="private">
<define-gate name="g"><atleast min="2"><basic-event name="a"/><constant value="true"/><iff><event name="b"/><event name="F.C.a"/></iff></atleast></define-gate>
<define-basic-event name="a"><attributes><attribute name="flavor" value="undeveloped"/></attributes></define-basic-event>
</define-component></define-fault-tree>
<model-data><define-house-event name="h"><constant value="false"/></define-house-event>
<define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event></model-data></opsa-mef>
